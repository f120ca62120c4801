# Your code goes here.
printf '%s\n' "$1" | tr '[:lower:]' '[:upper:]'
