let bad = twice 1
let worse = id zero 1
