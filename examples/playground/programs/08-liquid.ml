(* Tutorial: a balanced tree *)
type tree = Leaf | Node of tree * int * tree
let rec height t = match t with Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)
let rec balanced t = match t with
  | Leaf -> true
  | Node (l, _, r) -> balanced l && balanced r && abs (height l - height r) <= 1

let rotate l x r =
  if height l > height r + 1 then match l with
    | Node (a, y, b) when height a >= height b -> Node (a, y, Node (b, x, r))
    | Node (a, y, Node (b, z, c)) -> Node (Node (a, y, b), z, Node (c, x, r))
    | _ -> assert false
  else if height r > height l + 1 then match r with
    | Node (a, y, b) when height b >= height a -> Node (Node (l, x, a), y, b)
    | Node (Node (a, z, b), y, c) -> Node (Node (l, x, a), z, Node (b, y, c))
    | _ -> assert false
  else Node (l, x, r)

let rec insert x t = match t with
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then rotate (insert x l) y r else rotate l y (insert x r)

let main x t = if balanced t then assert (balanced (insert x t))
