// Ends what hide_macros.h began.
#pragma pop_macro("A")
#pragma pop_macro("B")
#pragma pop_macro("C")
#pragma pop_macro("F")
#pragma pop_macro("R")
#pragma pop_macro("U")
#pragma pop_macro("V")
#pragma pop_macro("Z")
