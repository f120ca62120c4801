# The other route takes minutes more: run `.ci/install packages` before a release.
cargo package --quiet --workspace --allow-dirty --no-verify
bash .ci/install git
