(* Reads programs, each after a line with its length, and prints on one line the
   offsets at which each of its expressions and patterns starts and ends. *)
open Ast_iterator

let print ({ loc_start; loc_end; loc_ghost } : Location.t) =
  if not loc_ghost then Printf.printf "%d %d " loc_start.pos_cnum loc_end.pos_cnum

let expr self (e : Parsetree.expression) = print e.pexp_loc; default_iterator.expr self e
let pat self (p : Parsetree.pattern) = print p.ppat_loc; default_iterator.pat self p
let iterator = { default_iterator with expr; pat; attribute = (fun _ _ -> ()) }

let () =
  ignore (Warnings.parse_options false "-a");
  try
    while true do
      let source = really_input_string stdin (int_of_string (read_line ())) in
      iterator.structure iterator (Parse.implementation (Lexing.from_string source));
      print_newline ()
    done
  with End_of_file -> ()
