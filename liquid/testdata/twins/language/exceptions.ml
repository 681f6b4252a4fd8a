exception Stop
let main n = let r = ref 1 in
  try «()|r := 0»; if n > 0 then raise Stop; r := 0; 0 with Stop -> 10 / !r

exception Found of int
let main (a : int array) =
  try for i = 0 to Array.length a - 1 do if a.(i) = 0 then raise (Found «i|(i + 1)») done; 0 with Found i -> a.(i)

let main n = let k = ref 1 in
  (try while true do if !k > n then raise Exit; «incr|decr» k; if !k = 0 then raise Exit done with Exit -> ()); 10 / !k

let rec depth n = if n <= 0 then raise Not_found else try depth (n - 1) with Not_found -> «1|0»
let main n = if n > 0 then 10 / depth n else 0

let main n = try (try 10 / n with Not_found -> 0) with «Division_by_zero|Exit» -> 1

let main n = try (try assert (n > 0) with e -> raise e) with «Assert_failure _|Match_failure _» -> ()

let main n = try (match n with 0 -> 1) with «Match_failure _|Failure _» -> 1

let main l = try List.hd l with Failure "«hd|tl»" -> 0

let main n = try (try raise Exit with Exit -> «raise Not_found|raise Exit») with Not_found -> ()

let main n = try ignore («abs n + 1|n» : {v > 0}) with _ -> ()

let main n = let f = try (fun () -> «1|raise Exit») with Exit -> (fun () -> 0) in f ()

exception Negative
val root : int -> {v >= 0} raises Negative
let root n = if n < 0 then raise Negative else n
let main n = try root n with «Negative|Exit» -> 0

val root : int -> int raises «_|Exit»
let root n = if n < 0 then raise Not_found else 10 / n

val root : int -> int raises _
let root n = if n < 0 then raise Not_found else 10 / n
let main n = try root n with «_|Not_found» -> 0

type exn = Mine
let main n = try 10 / n with _ -> assert (n «=|<>» 0); 0

let main n = try (10 / n : int raises _) with «Division_by_zero|Exit» -> 0

exception Negative
val root : int -> int raises «Negative|Exit»
let root n = if n < 0 then raise Negative else n

val inverse : ({v > 0} -> int) /\ (int -> int raises Division_by_zero)
let inverse n = 100 / n
let main n = inverse («abs n + 1|abs n»)

exception Carry of (unit -> int)
let main n = let r = ref 1 in
  let rec go k = if k <= 0 then raise (Carry (fun () -> 10 / !r)) else go (k - 1) in
  try go n with Carry f -> r := «2|0»; f ()

let main (e : exn) = try raise e with «_|Exit» -> ()

let main xs n = let checks = List.map (fun k x -> if x < k then raise «Exit|Not_found») xs in
  try List.iter (fun c -> c n) checks with Exit -> ()
