(* Liquid intersection types: the paper's negation *)
Qualifiers { v >= 0, v <= 0 }

let neg x = - x

let main n = if n >= 0 then assert (neg (neg n) >= 0)
