let main n = if n «>=|<>» 0 then ignore (Array.make n 0)

let main a = if Array.length a > 0 then a.(Array.length a - «1|0») else 0

let main n = let a = Array.make 2 1 in a.(0) <- «2|0»; n / a.(0)

let main n = let a = Array.make 2 1 in let b = a in b.(1) <- «5|0»; n / a.(1)

let clear a = a.(0) <- «3|0»
let main n = let a = Array.make 1 1 in clear a; n / a.(0)

let main b = let p = Array.make 1 1 and q = Array.make 1 1 in (if b then p else q).(0) <- «2|0»; 1 / q.(0)

let main () = let grid = Array.make 2 (Array.make 2 1) in grid.(0).(0) <- «4|0»; 1 / grid.(1).(0)

let cell = Array.make 1 1
let bump () = cell.(0) <- cell.(0) «+|-» 1
let main () = bump (); 10 / cell.(0)

let main () = let a = Array.make 1 succ in a.(0) <- (fun x -> x + «2|0»); assert (a.(0) 1 > 1)

let main () = let a = Array.make 1 [1] in a.(0) <- «[2; 3]|[]»; List.hd a.(0)

let main () = let a = Array.make 1 0 in let before = a.(0) in a.(0) <- «0|1»; assert (before = a.(0))

let main () =
  let a = Array.make 1 0 and b = Array.make 1 0 in
  let before = (a = b) in
  a.(0) <- 1; assert (before = «before|(a = b)»)

let main (a : int array) (b : int array) = if Array.length a > 0 && Array.length b «>|>=» 0 then a.(0) <- b.(0)

let rec search a key lo hi =
  if lo > hi then -1 else
  let mid = lo + (hi - lo) / 2 in
  if a.(mid) = key then mid else if a.(mid) < key then search a key (mid + 1) hi else search a key lo (mid - 1)
let main (a : int array) key = search a key 0 (Array.length a - «1|0»)

let rec flip a i j = if i < j then begin let x = a.(i) in a.(i) <- a.(j); a.(j) <- x; flip a (i + 1) (j - 1) end
let main (a : int array) = flip a «0|(-1)» (Array.length a - 1)

let rec fill links i n = if i < n then begin links.(i) <- «i|i + 1»; fill links (i + 1) n end
let main n = if n > 0 then let links = Array.make n 0 in fill links 0 n; ignore links.(links.(n - 1))

let counter () = let c = Array.make 1 1 in fun () -> c.(0) <- c.(0) «+|-» 1; c.(0)
let main () = let next = counter () in 10 / next ()
