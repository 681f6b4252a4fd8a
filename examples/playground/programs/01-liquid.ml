(* A bug, and the input that shows it *)
let twice f x = f (f x)

let middle a = a.(Array.length a / 2)

(* Change >= to >, and it is proved safe. *)
let main a =
  if Array.length a >= 0 then twice succ (middle a)
  else 0
