# once.sh TARGET COMMAND...
# Runs a compiler unless TARGET exists. Its products appear whole or not at all, TARGET last, so any
# number of builds may share the directory. The lock only saves them from doing the work twice.
set -e
target=$1
shift
directory=$(dirname "$target")
name=$(basename "$target")
mkdir -p "$directory"
exec 9>>"$directory/.$name.lock"
if command -v flock >/dev/null; then flock 9 || true; fi
[ -e "$target" ] && exit

scratch=$(mktemp -d "$directory/.$name.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM
"$@" ${MODULE_FLAG:+"$MODULE_FLAG" "$scratch"} -o "$scratch/$name" 9>&-
for module in "$scratch"/*.mod "$scratch"/*.smod; do
  if [ -e "$module" ]; then mv "$module" "$directory"; fi
done
mv "$scratch/$name" "$target"
