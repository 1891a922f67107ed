// The flexible job shop's reader, generator and picture. Operators need none of them.
#pragma once

#include <array>

#include "model.hpp"

namespace problem {

/// Reads the rest of the first line, and tells if it holds the mean number of options.
inline bool skip_mean_options(coevo::Input& in) {
    std::string rest = in.rest_of_line();
    rest = rest.substr(0, rest.find('#'));
    rest.erase(rest.find_last_not_of(" \t") + 1);
    if (rest.find_first_not_of("0123456789.,eE+") != std::string::npos)
        in.fail(
            "the first line must hold only the numbers of jobs and machines and, optionally, "
            "the mean number of options, but goes on with '" +
            rest.substr(0, 40) + "'");
    return !rest.empty();
}

/// Jobs, machines and perhaps a mean; then for each job its number of operations, and for each of
/// those its number of options and as many pairs of machine and duration.
inline Instance read_instance(coevo::Input& in) {
    constexpr int longest_horizon = 500'000'000;  // So that sums of times fit an int.
    Instance instance;
    const int jobs = in.integer("the number of jobs", 1, 1'000'000);
    const int machines = instance.num_machines = in.integer("the number of machines", 1, 100'000);
    const bool has_mean = skip_mean_options(in);

    bool from_0 = false, from_1 = false;
    int horizon = 0;
    for (int job = 0; job < jobs; ++job) {
        const std::string of_job = " of job " + std::to_string(job + 1);
        const std::string a_machine = "a machine" + of_job, a_duration = "a duration" + of_job;
        for (int left = in.integer("the number of operations" + of_job, 1); left > 0; --left) {
            std::vector<Option> options;
            for (int count = in.integer("a number of options" + of_job, 1); count > 0; --count) {
                const int machine = in.integer(a_machine, 0, machines);
                from_0 |= machine == 0;
                from_1 |= machine == machines;
                if (from_0 && from_1)
                    in.fail("machines 0 and " + std::to_string(machines) +
                            " both occur, which is " +
                            "one more than the first line says; count them from 0 or from 1");
                options.push_back({machine, in.integer(a_duration, 0, longest_horizon)});
            }
            horizon += std::ranges::max(options, {}, &Option::duration).duration;
            if (horizon > longest_horizon)
                in.fail("the durations add up to more than 500000000; use a coarser unit of time");
            instance.operations.push_back({job, std::move(options)});
        }
        instance.job_begin.push_back(instance.size());
    }

    // Where neither end of the range occurs, the choice changes only the picture's labels.
    instance.first_label = from_1 || (has_mean && !from_0) ? 1 : 0;
    for (Operation& operation : instance.operations)
        for (Option& option : operation.options) option.machine -= instance.first_label;
    return instance;
}

/// Writes `size` operations of a random one of three kinds of shop:
///   mixed: a few options of unlike durations, as in Brandimarte's files;
///   long:  long jobs on few machines, with like durations, as in Dauzère-Pérès and Paulli's;
///   cells: short jobs on small groups of machines, as in Behnke and Geiger's. All jobs begin in
///          the first group and end in the last, and each other step may use some of the rest.
inline void generate_instance(int size, coevo::Rng& rng, std::ostream& out) {
    const auto between = [&](int low, int high) { return low + rng.below(high - low + 1); };
    enum Kind { mixed, long_jobs, cells };
    const int kind = rng.below(3);
    const int group = between(3, 5), groups = between(5, 15);
    const int machines =
        kind == cells ? group * groups : between(kind == mixed ? 4 : 5, kind == mixed ? 15 : 10);
    const int length = kind == mixed ? between(5, 14) : kind == cells ? 5 : between(15, 25);
    const int jobs = std::min(size, std::max(2, size / length));
    const int most_options = between(2, std::min(6, machines));
    const double eligible = 0.1 + 0.4 * rng.uniform();
    const int spread = rng.below(2) * 5;
    const int shortest = kind == mixed ? between(1, 10) : 10;
    const int longest = kind == mixed ? shortest + between(5, 20) : kind == cells ? 30 : 100;

    const auto draw_machines = [&](int step, int steps) {
        std::vector<int> drawn;
        if (kind == cells) {
            const int middle = 2 * between(1, (1 << (groups - 2)) - 1);  // A bit for each group.
            const int usable = step == 0 ? 1 : step == steps - 1 ? 1 << (groups - 1) : middle;
            for (int machine = 0; machine < machines; ++machine)
                if (usable >> (machine / group) & 1) drawn.push_back(machine);
            return drawn;
        }
        drawn.resize(machines);
        std::iota(drawn.begin(), drawn.end(), 0);
        std::shuffle(drawn.begin(), drawn.end(), rng);
        int count = 0;
        for (int machine = 0; machine < machines; ++machine) count += rng.uniform() < eligible;
        drawn.resize(kind == mixed ? between(1, most_options) : std::max(count, 1));
        return drawn;
    };

    const std::array names{"unlike durations", "long jobs with like durations", "machine groups"};
    const bool rigid = kind == mixed ? most_options < 4 : kind == long_jobs && eligible < 0.25;
    out << "# kind: " << names[kind] << (rigid ? ", few options" : ", many options") << '\n';
    out << jobs << ' ' << machines << '\n';
    for (int job = 0; job < jobs; ++job) {
        const int steps = size / jobs + (job < size % jobs);
        out << steps;
        for (int step = 0; step < steps; ++step) {
            const std::vector<int> drawn = draw_machines(step, steps);
            const int low = kind == long_jobs ? between(shortest, longest - spread) : shortest;
            const int high = kind == long_jobs ? low + spread : longest;
            out << "  " << drawn.size();
            for (const int machine : drawn) out << ' ' << machine << ' ' << between(low, high);
        }
        out << '\n';
    }
}

/// A Gantt chart: a row for each machine, a colour for each job.
inline void plot_solution(const Instance& instance, const Solution& solution, std::ostream& out) {
    const std::vector<int> ends = end_times(instance, solution);
    const int makespan = std::ranges::max(ends);
    const int row = std::clamp(480 / instance.num_machines, 12, 36);
    const int bottom = 10 + row * instance.num_machines;
    const double scale = 840.0 / std::max(makespan, 1);

    out.precision(6);
    out << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 " << bottom + 26
        << "' font-family='sans-serif' font-size='11' fill='gray'>";
    for (int machine = 0; machine < instance.num_machines; ++machine)
        out << "<text x='4' y='" << 13 + row * machine + row / 2 << "'>M"
            << machine + instance.first_label << "</text>";
    for (int op = 0; op < instance.size(); ++op) {
        const auto& [job, options] = instance.operations[op];
        const auto [machine, duration] = options[solution.choices[op]];
        const int start = ends[op] - duration;
        out << "<rect x='" << 44 + scale * start << "' y='" << 10 + row * machine << "' width='"
            << scale * duration << "' height='" << row - 2 << "' fill='hsl(" << job * 137 % 360
            << ",60%," << 45 + job % 3 * 12 << "%)' stroke='white' stroke-width='0.5'><title>job "
            << job << ", operation " << op << ": " << start << " to " << ends[op]
            << "</title></rect>";
    }
    out << "<text x='44' y='" << bottom + 16 << "'>0</text><text x='884' y='" << bottom + 16
        << "' text-anchor='end'>makespan " << makespan << "</text></svg>";
}

}  // namespace problem
