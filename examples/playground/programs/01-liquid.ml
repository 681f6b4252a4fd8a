(* A bug, and the input that shows it *)
let twice f x = f (f x)

let rec find a x i =
  if i > Array.length a then None
  else if a.(i) = x then Some i
  else find a x (i + 1)

(* Change > to >= above, and it is proved safe. *)
let main (a : int array) = find a (twice succ 0) 0
