let rec spin () = spin ()
let main n = «spin (); assert false|assert (n > 0); spin ()»

let main n = n «<> 0 &&|= 0 &&» 10 / n > 1

let main n = n «= 0|< 0» || 10 / n > 1

let main n = «(&&)|let both = (&&) in both» (n <> 0) (10 / n > 1)

let sign n = match n with 0 -> 0 | m when m > 0 -> 1 | m when m < «0|(-1)» -> -1
let main n = sign n

let main a b = match (a, b) with (0, x) | (x, 0) -> assert (x = a + b) | _ -> assert (a * b «<> 0|> 0»)

let main n = let (x, «_|0») = (n, n) in x

let main n = if n < 0 then (if «n > 0|n < -40» then failwith "no")

let check n = assert (n > 0); fun x -> x
let main n = if n «>|>=» 0 then ignore (check n)

let check n = assert (n > 0); fun x -> x
let rec later k f = if k > 0 then later (k - 1) f else ignore (f «1|k»)
let main k = later k check

let limit = «10|0»
let share n = n / limit
let limit = 0
let main n = share n + limit

let main n = assert false
let main n = assert (n «=|>» n)

let abs n = «if n < 0 then - n else n|n»
let main n = assert (abs n >= 0)

let ( + ) a b = a - b
let main n = assert (n + 1 «<|>» n)

let never = 1 / «1|0»
let main () = ()

let seed = read_int ()
let size = if seed > 0 then seed else «1|0»
let main n = n mod size

let main f = let x = f 1 in assert (x = «x|0»)

let same a b = a = b
let main n = same «n n|succ succ»

let rec same k a b = if k > 0 then same (k - 1) a b else a = b
let main k = same k «[k] [k]|[succ] [succ]»
