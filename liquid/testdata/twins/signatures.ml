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
