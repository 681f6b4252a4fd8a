(* Tutorial: a sorted list *)
let rec sorted = function
  | x :: (y :: _ as rest) -> x <= y && sorted rest
  | _ -> true

let rec insert (x : int) = function
  | y :: rest when y < x -> y :: insert x rest
  | l -> x :: l

let rec sort = function
  | [] -> []
  | x :: rest -> insert x (sort rest)

let main l = assert (sorted (sort l))
