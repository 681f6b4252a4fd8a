let rec total n = if n <= 0 then 0 else n + total (n - 1)
let main n = assert (total n «>=|>» n)

let rec count i n = if i < n then count (i + 1) n else i
let main n = if n >= «0|(-1)» then assert (count 0 n = n)

let rec double n = if n = 0 then 0 else 2 + double (n - 1)
let main n = assert (double n «= 2 * n|< 500»)

let rec even n = if n = 0 then true else odd (n - 1)
and odd n = if n = 0 then false else even (n - 1)
let main n = if n >= 0 then assert (even (2 * n + «2|1»))

let rec nested n = if n > 50 then n - 5 else nested (nested (n + 6))
let main n = if n <= «51|52» then assert (nested n = 46)

let rec gcd a b = if b = 0 then a else gcd b (a mod b)
let main a b = if a «>|>=» 0 && b >= 0 then assert (gcd a b > 0)

let rec power b e = if e <= 0 then 1 else b * power b (e - 1)
let main b e = if b «>|<>» 0 then assert (power b e > 0)

let rec walk x y = if x < 40 then (if x < 20 then walk (x + 1) y else walk (x + 1) (y + 1)) else y
let main () = assert (walk 0 0 = «20|21»)

let rec toggle on n = if n <= 0 then on else toggle (not on) (n - 1)
let main n = if n >= 0 then assert (toggle true (n + n) = «true|(n < 9)»)

let rec steps x = if Random.bool () then steps (x + «2|3») else x
let main () = assert (steps 0 mod 2 = 0)

let rec split n = if n <= 0 then (0, 0) else let (a, b) = split (n - 1) in (b + 1, a)
let main n = let (a, b) = split n in assert (a «>=|>» b || n <= 0)

let main n = assert (fix (fun self k -> if k <= 0 then 0 else 1 + self (k - 1)) n «>=|>» 0)

let rec lock held n = if n <= 0 then assert (held = 0) else begin assert (held = 0); unlock 1 n end
and unlock held n = assert (held = 1); lock (if n = «0|7» then 1 else 0) (n - 1)
let main n = lock 0 n

let main n m =
  let rec inner j acc = if j < m then inner (j + 1) (acc + 1) else acc in
  let rec outer i acc = if i < n then outer (i + 1) (inner 0 acc) else acc in
  if m «>|>=» 0 then assert (outer 0 0 >= n)
