let pair = (id 1, id true)
let four = twice succ 2
let sum = zero + List.length (wrap "w")
let () = incr counter
;; compare pair pair
