#!/bin/sh
# try.sh PROGRAM: runs, solves and exports both problems in the current folder, at tiny settings,
# and checks the newer libraries' functions in an operator. The proofs and the recipe's test use it.
set -eux
program=$1
cat >tiny.toml <<'END'
generations = 1
instances = {train_count = 2, validation_count = 2, test_count = 2, sizes = [30]}
trajectory = {work_per_size = 50_000, restarts = 1, min_cases = 2}
breeding = {population = 2, prune = 1}
END
cat >route.cpp <<'END'
Tour route_operator(const Tour& tour, const Packing&, FastEnv&) {
#ifdef __cpp_lib_format
    const std::string text = std::format("{:x}", tour.size());
#else
    const std::string text = (std::ostringstream() << std::hex << tour.size()).str();
#endif
    if (std::strtoul(text.c_str(), nullptr, 16) != tour.size()) std::abort();
    return tour;
}
END

"$program" doctor
"$program" check ttp route.cpp
for problem in ttp tpp; do
    "$program" run $problem --out run-$problem --config tiny.toml
    test -s run-$problem/report.html
    instance=$("$program" generate $problem --out instances --size 30)
    "$program" solve "$instance" --pair run-$problem --work 2e7 --jobs 1 --out $problem.sol
    "$program" eval "$instance" $problem.sol
    "$program" export run-$problem --out library-$problem
done
