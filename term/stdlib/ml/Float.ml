(* Floats *)

val zero : float
let zero = 0.0

val one : float
let one = 1.0

val minus_one : float
let minus_one = -1.0

val pi : float
let pi = 3.141592653589793

val infinity : float
let infinity = infinity

val neg_infinity : float
let neg_infinity = neg_infinity

val nan : float
let nan = nan

val max_float : float
let max_float = max_float

val min_float : float
let min_float = min_float

val epsilon : float
let epsilon = epsilon_float

val neg : float -> float
let neg x = -. x

val abs : float -> float
let abs x = abs_float x

val add : float -> float -> float
let add x y = x +. y

val sub : float -> float -> float
let sub x y = x -. y

val mul : float -> float -> float
let mul x y = x *. y

val div : float -> float -> float
let div x y = x /. y

val pow : float -> float -> float
let pow x y = x ** y

val rem : float -> float -> float
let rem x y = mod_float x y

val atan2 : float -> float -> float
let atan2 y x = atan2 y x

val hypot : float -> float -> float
let hypot x y = hypot x y

val sqrt : float -> float
let sqrt x = sqrt x

val exp : float -> float
let exp x = exp x

val log : float -> float
let log x = log x

val log10 : float -> float
let log10 x = log10 x

val sin : float -> float
let sin x = sin x

val cos : float -> float
let cos x = cos x

val tan : float -> float
let tan x = tan x

val asin : float -> float
let asin x = asin x

val acos : float -> float
let acos x = acos x

val atan : float -> float
let atan x = atan x

val sinh : float -> float
let sinh x = sinh x

val cosh : float -> float
let cosh x = cosh x

val tanh : float -> float
let tanh x = tanh x

val ceil : float -> float
let ceil x = ceil x

val floor : float -> float
let floor x = floor x

val trunc : float -> float
let trunc x = if x < 0.0 then ceil x else floor x

val round : float -> float
let round x = let whole = Float.trunc x in if abs_float (x -. whole) >= 0.5 then whole +. copysign 1.0 x else whole

val modf : float -> float * float
let modf x = modf x

val copy_sign : float -> float -> float
let copy_sign x y = copysign x y

val is_nan : float -> bool
let is_nan (x : float) = x <> x

val is_infinite : float -> bool
let is_infinite x = abs_float x = infinity

val is_finite : float -> bool
let is_finite x = abs_float x < infinity

val is_integer : float -> bool
let is_integer x = Float.is_finite x && floor x = x

val compare : float -> float -> int
let compare (x : float) y = compare x y

val equal : float -> float -> bool
let equal x y = Float.compare x y = 0

val min : float -> float -> float
let min x y = if Float.is_nan x || x < y || x = y && 1.0 /. x < 0.0 then x else y

val max : float -> float -> float
let max x y = if Float.is_nan x || x > y || x = y && 1.0 /. x > 0.0 then x else y

val of_int : int -> float
let of_int n = float_of_int n

val to_int : float -> int
let to_int x = int_of_float x

val of_string : string -> float
let of_string s = float_of_string s

val of_string_opt : string -> float option
let of_string_opt s = float_of_string_opt s

val to_string : float -> string
let to_string x = string_of_float x
