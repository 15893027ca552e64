// Programs are often built with -DR=3 or the like. This sets such macros aside while a header uses
// their names for template parameters; restore_macros.h brings them back. It has no include guard.
#pragma push_macro("A")
#undef A
#pragma push_macro("B")
#undef B
#pragma push_macro("C")
#undef C
#pragma push_macro("F")
#undef F
#pragma push_macro("R")
#undef R
#pragma push_macro("U")
#undef U
#pragma push_macro("V")
#undef V
#pragma push_macro("Z")
#undef Z
