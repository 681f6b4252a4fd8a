; No annotations, so rank2 types this file.
(define (twice f x) (f (f x)))
(define nested (twice (lambda (x) (some x)) 'leaf))
(define (lookup key default table) (if-some found (get key table) found default))
(define prices (put 'tea 2.50 empty))
(define (cost item count) (scale (lookup item 0.0 prices) count))
(define (sum n) (if (< n 1) 0 (+ n (sum (- n 1)))))
(define (entry wrap) (put (wrap 'key) (wrap 1.5) outside))
