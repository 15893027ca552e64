# plainly.sh OBJECT SOURCE COMMAND...
# Compiles with nvcc or hipcc. Both hand their arguments to a shell again, and nvcc also splits them
# at commas. So a path that is not plain is reached through a link, and such a -D becomes a #define.
set -e
object=$1
source=$2
shift 2
links=$object.links
rm -rf "$links"

is_plain() {
  case $1 in *[!A-Za-z0-9_./=+-]*) return 1 ;; esac
}

link() {
  mkdir -p "$links"
  case $1 in /*) ln -s "$1" "$links/$2" ;; *) ln -s "$PWD/$1" "$links/$2" ;; esac
}

count=0
for word; do
  shift
  count=$((count + 1))
  if ! is_plain "$word"; then
    case $word in
    -I*)
      link "${word#-I}" $count
      word=-I$links/$count
      ;;
    -D*=*)
      mkdir -p "$links"
      macro=${word#-D}
      printf '#define %s %s\n' "${macro%%=*}" "${macro#*=}" >"$links/$count.h"
      set -- "$@" -include
      word=$links/$count.h
      ;;
    esac
  fi
  set -- "$@" "$word"
done

if ! is_plain "$source"; then
  link "${source%/*}" directory
  link "$source" text
  # nvcc would follow a link that it is given directly.
  echo '#include "text"' >"$links/source"
  set -- "$@" "-I$links/directory"
  source=$links/source
fi
exec "$@" -c "$source" -o "$object"
