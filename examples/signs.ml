(* Each function gets an arm for each sign that its argument can have. *)
Qualifiers { v >= 0, v <= 0 }

let neg x = - x
let square x = x * x
let magnitude x = if x >= 0 then x else neg x
