% semiring: symmetrized
% rows: first,second
% unknowns: Säge,12
A = [ "~1/3"                              "eps";
     "-2.5*"  "1000000000000000000000000000000"];
b = ["0"; "~-7"];
