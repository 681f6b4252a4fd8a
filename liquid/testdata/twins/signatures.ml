val main : {v «>|>=» 0} -> int
let main n = 10 / n

let main (n : {v:int | v «<>|>=» 0}) = 10 / n

val inverse : {v <> 0} -> int
let inverse n = 100 / n
let main n = inverse (abs n + «1|0»)

val main : n:int -> {v:int array | len v «>|>=» n && n >= 0} -> int
let main n a = a.(n)

val total : n:{v >= 0} -> {v >= n}
let rec total n = if n = 0 then 0 else n + total (n - 1)
let main n = if n >= 0 then assert (total n «>=|>» n)

val flip : ({v > 0} -> {v < 0}) /\ ({v < 0} -> {v > 0})
let flip x = - x
let main n = if n > 0 then assert (flip (flip n) «>|<» 0)

val main : {v «>|>=» 0} list -> int
let main l = match l with [] -> 0 | h :: _ -> 10 / h

val order : int -> int -> {v:int * int | fst v <= snd v}
let order a b = if a «<=|>=» b then (a, b) else (b, a)

val width : p:{v:int * bool * int | v.1 <= v.3} -> {v >= 0 && v = p.3 - p.1}
let width (a, _, b) = b - a
let main n = width (n, true, n «+|-» 1)

type span = { lo : int; items : int list }
val first : {v:span | len v.items > v.lo && v.lo «>= 0|>= -1»} -> int
let first s = List.hd s.items

val get : {v:'a option | v <> None} -> 'a
let get o = match o with Some x -> x | None -> assert false
let main n = get (if n «* 0|+ 0» = 0 then Some n else None)

val head : {v:int list | v «<>|=» []} -> int
let head l = List.hd l
