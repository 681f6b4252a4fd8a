let twice f x = f (f x)
let main n = assert (twice succ n > n); assert (twice «pred|succ» n < n)

let compose f g x = f (g x)
let main n = compose (fun d -> 10 / d) (fun x -> abs x + «1|0») n

let rec repeat f n x = if n <= 0 then x else repeat f (n - 1) (f x)
let main n = assert (repeat succ n 0 >= 0); assert (repeat pred n 0 «<=|<» 0)

let rec upto i n f = if i «<|<=» n then begin f i; upto (i + 1) n f end
let main n = upto 0 n (fun i -> assert (0 <= i && i < n))

let rec total n k = if n <= 0 then k 0 else total (n - 1) (fun r -> k (r + n))
let main n = total n (fun r -> assert (r «>=|>» 0))

let rec adder n = if n <= 0 then (fun x -> x) else let f = adder (n - 1) in fun x -> f x + 1
let main n x = assert (adder n x «>=|>» x)

let pick b = if b then succ else «succ|pred»
let main b n = assert (pick b n > n)

let bounded n i = assert (0 <= i && i < n); 0
let update table i x j = if j = i then x else table j
let rec fill i n table = if i < n then fill (i + 1) n (update table i (table i + 1)) else table
let main n k = if 0 <= k && k «<|<=» n then assert (fill 0 n (bounded n) k >= 0)

let rec wait f x = if Random.bool () then wait f (x + «1|(-1)») else f x
let above n x = assert (x >= n)
let main n = wait (above n) n

let rec chain n f = if n <= 0 then f else chain (n - 1) (fun x -> f (x «+|-» 1))
let main n = chain n (fun x -> assert (x >= 0)) 0

let both (f, g) x = f x + g x
let main n = assert (both (abs, fun x -> x «* x|* 2») n >= 0)
