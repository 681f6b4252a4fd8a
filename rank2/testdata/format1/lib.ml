let id x = x
let twice f x = f (f x)
external zero : int /\ string
val wrap : 'a -> 'a list
let wrap x = [log x; x]
let succ n = n + 1
