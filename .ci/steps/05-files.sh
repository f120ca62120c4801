# A Windows checkout turns a symbolic link into a text file.
files=$(git ls-files --stage)
if grep ^120000 <<<"$files"; then
    echo "error: these are symbolic links, which the repository must not hold" >&2
    exit 1
fi

# So each published crate has the licences as files of its own.
for manifest in harness/*/Cargo.toml; do
    if grep -q '^publish = false' "$manifest"; then continue; fi
    for licence in LICENSE-*; do
        if ! cmp "$licence" "${manifest%/*}/$licence"; then
            echo "error: run \`cp LICENSE-* ${manifest%/*}\`" >&2
            exit 1
        fi
    done
done
