# Prints the first Clang on PATH that has LLVM's OpenMP offload library, or nothing.
IFS=:
for directory in $PATH; do
  for clang in "$directory"/clang "$directory"/clang-[0-9][0-9]; do
    [ -x "$clang" ] || continue
    root=$(dirname "$(readlink -f "$clang")")/..
    for library in "$root"/lib/libomptarget.so "$root"/lib/*/libomptarget.so; do
      [ -e "$library" ] && echo "$clang" && exit
    done
  done
done
