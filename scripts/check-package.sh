#!/usr/bin/env bash
# Installs the package outside the checkout, from npm pack and from a Git URL, and uses each copy:
# the CLI translates and verifies an example, and the API imports, runs and type-checks.
# The Git URL gives the last commit.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

use_package() {
  local user="$scratch/$1"
  mkdir "$user"
  cd "$user"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --no-audit --no-fund --prefer-offline "$2"
  cp -r "$checkout/corpus/jacobi" example
  cp "$checkout/tests/package/client.ts" .

  npx --no acc2cuda example -o out --report report.html
  npx --no acc2cuda verify example
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2022 client.ts
  node client.js
  echo "The package works when installed from $1."
}

tarball=$(cd "$checkout" && npm pack --silent --pack-destination "$scratch" | tail -n 1)
use_package tarball "$scratch/$tarball"
use_package git "git+file://$checkout"
