; An annotation sends the file to gradual.
(define (price (x (and decimal dyn))) (scale x 2))
(define (unwrap (box dyn)) (if-some x box x 'nothing))
(define late (price (the dyn 'free)))
