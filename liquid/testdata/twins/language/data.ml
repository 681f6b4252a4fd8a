type box = Box of int
let main n = match Box n with Box x -> assert (x = «n|n + 1»)

type shape = Circle of int | Rect of int * int | Dot
let rec grow n s = if n <= 0 then s else grow (n - 1) (match s with Circle r -> Rect (r, r + 1) | Rect (a, b) -> Circle («b - a|a - b + 1») | Dot -> Dot)
let main n = match grow n (Circle 1) with Circle r -> 10 / r | Rect (_, b) -> 10 / b | Dot -> assert false

type tree = Leaf | Node of tree * int * tree
let rec build n = if n <= 0 then Leaf else Node (build (n - 1), «n|n - 1», Leaf)
let rec check t = match t with Leaf -> () | Node (l, x, r) -> assert (x > 0); check l; check r
let main n = check (build n)

type rose = Rose of int * rose list
let rec build n = Rose («1 + abs n|abs n», if n <= 0 then [] else [build (n - 1)])
let rec check (Rose (x, kids)) = assert (x > 0); all kids
and all l = match l with [] -> () | t :: rest -> check t; all rest
let main n = check (build n)

type order = A of int | B | C
let main n = assert («B < A n|A n < B»); assert (B < C); assert (A n < A (n + 1))

let main a b = if Some a = «Some b|Some (b + 1)» then assert (a = b)

let main (l : int list) = if l = [1; 2] then assert (List.hd (List.tl l) = «2|1»)

let main (a : int option) b = if a = b then match a, b with Some _, None -> assert false | «None, Some _|Some _, Some _» -> assert false | _ -> ()

let rec sum n r = if n <= 0 then r else sum (n - 1) {r with total = r.total + «r.step|r.step - 1»}
let main n = assert ((sum n {step = 0; total = 0; name = "x"}).total >= 0)

let main n = let r = {{x = 0} with +x = n} in assert («{r with -x}.x|r.x» = 0)

type positive = Positive of {v > 0}
let main n = let _ = Positive («abs n + 1|abs n») in ()

type positive = Positive of «{v > 0}|int»
let main (Positive n) = 10 / n

type 'a sink = Sink of ('a -> int)
let rec pass n s = if n <= 0 then s else pass (n - 1) (match s with Sink f -> Sink f)
let main n = match pass n (Sink (fun x -> 10 / x)) with Sink f -> f «1|0»

type t = F of (int -> int) | N of int
let main n = «N n = N n|F succ = F succ»

let main x = let y = float_of_int x /. 0.0 in assert «(x = x)|([y] = [y])»

let main s = if s = "abc" then assert (String.length s = «3|2»)

let main s t = if s = "a" && t = "«a|b»" then assert (s = t)

let main s = if s <> "" then ignore s.[«0|1»]

let main s t = ignore (String.sub (s ^ t) (String.length s) «(String.length t)|(String.length t + 1)»)

let main c = assert (Char.code c «<|< -1 +» 256 || c = '\000')

let main c = match c with 'a' .. 'z' -> assert (Char.code c «>=|>» 97) | _ -> ()

let main n = (Array.make 8 0).(n land «7|8»)

let main a b = if a >= 0 && b >= «0|-1» then assert (a lor b >= a && a lxor b >= 0)

let main n k = if n >= 0 then assert (n asr k «<=|<» n && n lsl k >= n)

let main n = assert (n «lsr|asr» 1 >= 0)

let main (a : int array) = match a with [|x; _|] -> assert (x = a.(«0|1»)) | _ -> ()

type 'a nested = Flat of 'a | Deep of ('a * 'a) nested
let rec depth : 'a. 'a nested -> int = function Flat _ -> «0|-1» | Deep n -> 1 + depth n
let main (n : int nested) = assert (depth n >= 0)

val same : int -> 'a -> bool
let rec same n x = if n <= 0 then x = x else same (n - 1) (x, «1|succ»)
let main n = same n 0

let main n = assert ("abc".[1] = 'b'); assert ("«0123|012x»".[abs n mod 4] <= '9')

let same x (y : {v:'a | v = x}) = y
let main n = let l = [n] in same l «l|[n + 1]»

let rec mem x l = match l with [] -> false | h :: t -> h = x || mem x t
let single : x:'a -> {v:'a list | mem x v} = fun x -> [x]
let main () = single «1|nan»

type u = F of ({v:int | v > 0} -> int)
let main () = match F (fun x -> x) with F g -> g «1|0»

val g : 'a -> unit
let g x = assert (x = x)
let main = (g : «int|float» -> unit)

let main (n : int) : «{v > 0}|{v >= 0}» -> int = fun x -> n / x

val id : 'a -> 'a
let id x = x
let main = id (fun x -> «x / 10|10 / x»)

let main = ((fun x y -> «y / x|x / y») : {v > 0} -> 'a)

let main : {v:'a list | len v > «0|-1»} -> 'a = fun l -> List.hd l
