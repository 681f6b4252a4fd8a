let rec sorted l = match l with a :: (b :: _ as rest) -> a <= b && sorted rest | _ -> true
let rec insert x l = match l with [] -> [x] | h :: t -> if «x <= h|x <= h + 1» then x :: l else h :: insert x t
let rec sort l = match l with [] -> [] | h :: t -> insert h (sort t)
let main (l : int list) = assert (sorted (sort l))

let rec count k l = match l with [] -> 0 | h :: t -> (if h = k then 1 else 0) + count k t
let rec onto a b = match a with [] -> b | h :: t -> onto t («h|abs h» :: b)
let main (k : int) l = assert (count k (onto l []) = count k l)

type nat = Z | S of nat
let rec value n = match n with Z -> 0 | S m -> 1 + value m
let main n = assert (value n «>=|>» 0)

type tree = Leaf | Node of tree * int * tree
let rec height t = match t with Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)
val mirror : t:tree -> {v:tree | height v = height t}
let rec mirror t = match t with Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror «l|r»)

let rec join a b = match a with [] -> b | h :: t -> h :: join t b
let main (a : int list) b = assert (join a b = «join a b|join b a»)

let rec total l = match l with [] -> 0 | h :: t -> «abs h|h» + total t
type debts = {v:int list | total v >= 0}
val keep : int list -> debts
let keep l = l

let limit = ref 0
let rec weight l = match l with [] -> «0|!limit» | _ :: t -> weight t
let main (l : int list) = let before = weight l in incr limit; assert (weight l = before)

let rec size l = match l with [] -> 0 | _ :: t -> 1 + size t
val pad : int list -> {v:int list | size v > 0}
let pad l = 0 :: l
let size l = «1|0»
let main l = assert (size (pad l) > 0)

let rec mem x l = match l with [] -> false | h :: t -> h = x || mem x t
let main (n : int) = assert (let x = «n|float_of_int n /. 0.» in mem x [x])

type t = E | N of {right : t; left : t}
let rec leftmost t = match t with E -> 0 | N n -> 1 + leftmost n.left
let rec grow k = if k <= 0 then E else N {«left = grow (k - 1); right = E|right = grow (k - 1); left = E»}
let main k = assert (leftmost (grow k) >= k)

let rec sorted l = match l with a :: (b :: _ as rest) -> a <= b && sorted rest | _ -> true
let rec sort l = match l with [] -> [] | p :: t -> let low, high = List.partition (fun x -> x «<|>» p) t in sort low @ p :: sort high
let main (l : int list) = assert (sorted (sort l))
