#!/bin/bash
# Builds a wheel from the source distribution, offline, installs it, and runs pytest outside the checkout:
#   installed_test.sh PROGRAM
set -euo pipefail
ECHELON=$(realpath "$1")
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
cd "$scratch"

mkdir checkout
git -C "$root" ls-files -z | tar --create --directory "$root" --null --files-from - | tar --extract --directory checkout
# The distribution's Python is the one that has its packages.
/usr/bin/python3 -m venv --system-site-packages env
(cd checkout && ../env/bin/python -c 'from setuptools import build_meta; build_meta.build_sdist("..")') >log 2>&1 ||
  fail "$(tail log)"
tar --extract --file echelon-*.tar.gz --one-top-level=unpacked --strip-components 1
# In a folder named like the main build's, a compiler cache finds that build's objects.
printf '[build]\nbuild_temp = build\n' >layout.cfg
CCACHE_BASEDIR=$PWD/unpacked DIST_EXTRA_CONFIG=$PWD/layout.cfg \
  env/bin/pip wheel --quiet --no-index --no-build-isolation --no-deps ./unpacked
env/bin/pip install --quiet --no-index --no-deps echelon-*.whl
mv checkout/tests/python tests
rm -rf checkout unpacked

[[ $("$ECHELON" --version) == "echelon $(env/bin/python -c 'import echelon; print(echelon.__version__)'),"* ]] ||
  fail "the package and the program differ in version"
for file in py.typed _core.pyi; do test -f env/lib/python3*/site-packages/echelon/$file; done
ECHELON=$ECHELON ECHELON_ROOT=$root env/bin/python -m pytest --quiet -p no:cacheprovider tests
