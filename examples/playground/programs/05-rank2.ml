(* Structural records *)
let address r = r.host ^ ":" ^ string_of_int r.port

let secure r = {r with +tls = true}

let main () = address (secure {host = "example"; port = 443})
