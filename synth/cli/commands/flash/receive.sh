# shellcheck shell=bash
# Runs on the brick, as: NAME SIZE SHA256 upload|run. Standard input holds the program, and then a line
# each second for as long as the user is there. This text travels in single quotes, so it has none.
name=$1 size=$2 sum=$3 action=$4
part=.$name.$$.part

mkdir -p "$HOME/synth" && cd "$HOME/synth" || exit 90
trap "" PIPE
trap "rm -f -- \"\$part\"" EXIT
head -c "$size" >"$part" || exit 90
[[ $(sha256sum <"$part") == "$sum "* ]] || exit 91
chmod +x -- "$part" && sync -- "$part" && mv -fT -- "$part" "$name" || exit 90
echo "synth: uploaded"
[[ $action == run ]] || exit 0

command -v brickrun >/dev/null || exit 92
# The brickrun of a program that is stopped here resets the motors as it ends, so it must end first.
# conrun-kill always exits with 1, but it prints nothing if it has found a program.
if [[ -z $(conrun-kill --signal=SIGKILL --group 2>&1) ]]; then
    for _ in {1..10}; do
        sleep 1
        pidof brickrun >/dev/null 2>&1 || break
    done
fi
# Without this, Pybricks 2.0 prints everything, the trace too, to standard error.
PYBRICKS_NO_REDIRECT_STDOUT=1 brickrun -r --directory="$PWD" -- "$PWD/$name" </dev/null &
robot=$!
{
    while read -r -t 5; do :; done
    # SIGINT is the one signal that a Pybricks program can catch. The others are for one that is deaf to it.
    kill -INT "$robot" && sleep 1 && kill -TERM "$robot" && sleep 1 && kill -0 "$robot" &&
        conrun-kill --signal=SIGKILL --group
} <&0 >/dev/null 2>&1 &
watcher=$!
wait "$robot"
status=$?
kill "$watcher" 2>/dev/null
exit "$status"
