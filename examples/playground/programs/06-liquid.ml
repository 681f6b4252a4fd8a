(* A loop's invariant is inferred *)
let main n =
  let i = ref 0 and total = ref 0 in
  while !i < n do
    i := !i + 1;
    total := !total + 2
  done;
  assert (!total >= n)
