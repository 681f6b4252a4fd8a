(* Gradual intersection types: dyn *)
let apply = \x : int /\ dyn . x x

let loose (f : dyn) = f 1 + f true

let strict = (\x : int . x) true
