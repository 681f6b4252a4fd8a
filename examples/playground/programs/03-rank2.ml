(* Rank 2: a parameter used at two types *)
let self = \x. x x

let pair f = (f 1, f true)

let both = pair (fun y -> y)

(* A typing also says what a free name must be. *)
let later = (g 1, g "one")
