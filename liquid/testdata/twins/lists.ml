let main l = if List.length l «>|>=» 0 then List.hd l

let main l = match l with [] -> 0 | [x] -> x | x :: «_ :: _|[_]» -> x

let rec range a b = if a >= b then [] else a :: range (a + 1) b
let rec each f l = match l with [] -> () | h :: t -> f h; each f t
let main n = each (fun i -> ignore (10 / i)) (range «1|0» n)

let rec nth l i = match l with [] -> assert false | h :: t -> if i = 0 then h else nth t (i - 1)
let main l i = if 0 <= i && i «<|<=» List.length l then nth l i else 0

let rec zip a b = match (a, b) with ([], []) -> [] | (x :: s, y :: t) -> (x, y) :: zip s t
let rec map f l = match l with [] -> [] | h :: t -> f h :: map f t
let main l = zip l (map succ «l|(0 :: l)»)

let rec onto a b = match a with [] -> b | h :: t -> onto t (h :: b)
let main l = assert (List.length (onto l «[]|[0]») = List.length l)

let rec keep p l = match l with [] -> [] | h :: t -> if p h then h :: keep p t else keep p t
let rec product l = match l with [] -> 1 | h :: t -> h * product t
let main l = 100 / product (keep (fun x -> x «>|>=» 0) l)

let rec fold f acc l = match l with [] -> acc | h :: t -> fold f (f acc h) t
let main l = assert (fold max «0|(-1)» l >= 0)

let rec insert x l = match l with [] -> [x] | h :: t -> if x <= h then x :: l else «h :: insert x t|insert x t»
let rec sort l = match l with [] -> [] | h :: t -> insert h (sort t)
let main (l : int list) = assert (List.length (sort l) = List.length l)

let main (l : int list) = if l <> [] then ignore (List.tl «l|(List.tl l)»)

let main (a : int list) b = if «a = b|List.length a = List.length b» then assert (List.length a = List.length b && «true|a = b»)

let rec all fs x = match fs with [] -> () | f :: rest -> assert (f x > x); all rest x
let main n = all [succ; fun x -> x + «2|0»] n
