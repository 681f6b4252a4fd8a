let main n = assert (abs n «>=|>» 0)

let main a b = if b «> 0|<> 0» then assert (a mod b < b)

let main a = if a «>= 0|<> 0» then assert (a / 2 * 2 <= a)

let main n = assert (n mod 2 «<> 2|>= 0»)

let main x y = assert (x * x + y * y «>=|>» 0)

let main () = let n = Random.int «10|11» in assert (n < 10)

let main n = if n «>|>=» 0 then ignore (Random.int n)

let main () = assert («let n = read_int () in n = n|read_int () = read_int ()»)

let main () = let b = Random.bool () in assert (b || not «b|(Random.bool ())»)

let main n = assert (n + 4611686018427387904 «>|<» n)

let main a b = assert (min a b «<=|<» max a b)

let main (p : bool) q = assert (p <= q || «p|q»)

let main a b = assert ((a, b) < (a, b + «1|0»))

let main n = let s = if n > 0 then "up" else "«down|up»" in if s = "up" then assert (n > 0)

let main n = if n = 123456789 then assert (n mod 9 = «0|1»)
