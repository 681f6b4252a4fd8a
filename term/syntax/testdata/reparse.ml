(* Prints each line of the input as OCaml's parser reads it, or "refused".
   Applications are made unary, since (f x) y and f x y are one tree to us, and
   a negated number is made a literal, which OCaml does even across brackets. *)
open Parsetree

let expr self e =
  let e = Ast_mapper.default_mapper.expr self e in
  match e.pexp_desc with
  | Pexp_apply ({ pexp_desc = Pexp_ident { txt = Lident "~-" } },
                [ (_, { pexp_desc = Pexp_constant (Pconst_integer (n, _)) }) ]) ->
      Ast_helper.(Exp.constant (Const.int (-int_of_string n)))
  | Pexp_apply (f, args) -> List.fold_left (fun f arg -> Ast_helper.Exp.apply f [ arg ]) f args
  | _ -> e

let mapper = { Ast_mapper.default_mapper with expr }

let reparse line =
  match Parse.expression (Lexing.from_string line) with
  | e ->
      Pprintast.string_of_expression (mapper.expr mapper e)
      |> String.map (function '\n' -> ' ' | c -> c)
  | exception _ -> "refused"

let () =
  try while true do print_endline (reparse (read_line ())) done with End_of_file -> ()
