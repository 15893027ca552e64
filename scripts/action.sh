#!/usr/bin/env bash
# The review step of action.yml: annotations, a job summary, files for later steps, and a comment.
set -euo pipefail

cli="$(dirname "${BASH_SOURCE[0]}")/../dist/cli.js"
results=$(mktemp -d "$RUNNER_TEMP/acc2cuda.XXXXXX")

arguments=()
add_lines() {
  while IFS= read -r line; do
    if [[ -n $line ]]; then arguments+=("$line"); fi
  done <<<"$1"
}
add_lines "${INPUT_OPTIONS:-}"
add_lines "${INPUT_SINCE:+--since=$INPUT_SINCE}"
add_lines "${INPUT_CHECK:+--check=$INPUT_CHECK}"
arguments+=(--)
add_lines "$INPUT_SOURCES"

review() {
  node "$cli" diff "$@" "${arguments[@]}"
}

# The log quotes source text, in which the runner must not find commands of its own.
status=0
review --format github --report "$results/report.html" 2>"$results/log" || status=$?
pause=acc2cuda-$RANDOM$RANDOM$RANDOM
echo "::stop-commands::$pause"
cat "$results/log"
echo "::$pause::"
if ((status > 1)); then exit "$status"; fi

review --format markdown >"$results/review.md" 2>/dev/null || (($? == 1))
review --format sarif >"$results/review.sarif" 2>/dev/null || (($? == 1))
cat "$results/review.md" >>"$GITHUB_STEP_SUMMARY"
{
  echo "markdown=$results/review.md"
  echo "sarif=$results/review.sarif"
  echo "report=$results/report.html"
} >>"$GITHUB_OUTPUT"

# One comment for each pull request: a later push updates it.
comment() {
  local issues="repos/$GITHUB_REPOSITORY/issues" earlier
  earlier=$(gh api --paginate "$issues/$PULL_REQUEST/comments" \
    --jq '.[] | select(.body | startswith("<!-- acc2cuda -->")) | .id') || return
  if [[ -n $earlier ]]; then
    gh api --silent --method PATCH "$issues/comments/${earlier%%$'\n'*}" --field "body=@$results/review.md"
  else
    gh api --silent --method POST "$issues/$PULL_REQUEST/comments" --field "body=@$results/review.md"
  fi
}
if [[ ${INPUT_COMMENT:-} == true && -n ${PULL_REQUEST:-} ]]; then
  comment || echo "::warning::acc2cuda could not post its comment; the token of a fork cannot write"
fi
exit "$status"
