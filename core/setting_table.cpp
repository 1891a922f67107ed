#include "core/setting_table.hpp"

namespace coevo {

std::vector<SettingField> setting_fields(Settings& settings) {
    auto& instances = settings.instances;
    auto& trajectory = settings.trajectory;
    auto& selection = settings.selection;
    auto& breeding = settings.breeding;
    auto& ablation = settings.ablation;
    auto& limits = settings.limits;
    auto& model = settings.model;
    return {
        {"seed", &settings.seed, "Decides every random choice of the run"},
        {"generations", &settings.generations, "Generations after the initial one", 0, 1e8},
        {"llm", &settings.llm, "Who writes operators; several form an ensemble"},
        {"pair", &settings.pair, "A PAIR whose operators join the seeds"},

        {"instances.train", &instances.train, "Training files; with none, they are generated"},
        {"instances.validation", &instances.validation, "Files that pick the best pair"},
        {"instances.test", &instances.test, "Files for the final test"},
        {"instances.train_count", &instances.train_count, "Generated training instances", 1, 1e5},
        {"instances.validation_count", &instances.validation_count,
         "Generated validation instances", 1, 1e5},
        {"instances.test_count", &instances.test_count, "Generated test instances", 1, 1e5},
        {"instances.sizes", &instances.sizes,
         "Sizes that generated instances cycle through; empty for the problem's own", 1, 1e7},
        {"instances.kind", &instances.kind, "Kind of generated instance; empty for a mix"},

        {"trajectory.restarts", &trajectory.restarts, "Starts on each instance", 1, 1e4},
        {"trajectory.min_cases", &trajectory.min_cases,
         "A small set gets more restarts, until it has this many cases", 1, 1e6},
        {"trajectory.work", &trajectory.work,
         "Work units of a trajectory (1e9 is about a second); 0 uses work_per_size", 0, 1e15},
        {"trajectory.work_per_size", &trajectory.work_per_size,
         "Work units for each city or the like; 0 for the problem's own", 0, 1e11},
        {"trajectory.iterations", &trajectory.iterations,
         "Most rounds of operator calls in a trajectory; 0 for no limit", 0, 1e9},
        {"trajectory.slices", &trajectory.slices,
         "Calls into which an operator's share of the work is cut", 1, 1e6},
        {"trajectory.test_work", &trajectory.test_work,
         "Work units in the final test; 0 as in training", 0, 1e15},
        {"trajectory.test_iterations", &trajectory.test_iterations,
         "Most rounds in the final test; 0 as in training", 0, 1e9},

        {"selection.scheme", &selection.scheme,
         "race: pairs meet the same cases; paper: bandits local to an instance"},
        {"selection.draws", &selection.draws,
         "Further pairs that Thompson sampling sends into each generation's race", 0, 1e4},
        {"selection.race_first", &selection.race_first,
         "Cases before a pair can be raced out; each later round doubles them", 2, 1e6},
        {"selection.race_margin", &selection.race_margin,
         "Standard errors by which a pair must trail to be raced out", 0, 100},
        {"selection.fresh_cases", &selection.fresh_cases,
         "Training cases that are replaced in each generation", 0, 1e6},
        {"selection.epsilon", &selection.epsilon, "Added to the variance in Thompson sampling", 0,
         1e6},
        {"selection.own_suggestion_weight", &selection.own_suggestion_weight,
         "An operator's credit for gains from its suggestions; direct gains count 1", 0, 100},
        {"selection.partner_suggestion_weight", &selection.partner_suggestion_weight,
         "An operator's credit for gains from its partners' suggestions", 0, 100},
        {"selection.team_suggestion_weight", &selection.team_suggestion_weight,
         "A pair's credit for gains from suggestions", 0, 100},

        {"breeding.population", &breeding.population, "Operators for each component", 2, 1000},
        {"breeding.prune", &breeding.prune, "How many of them each generation replaces", 1, 999},
        {"breeding.mutation", &breeding.mutation, "Weight of mutation", 0, 1e6},
        {"breeding.crossover", &breeding.crossover, "Weight of crossover within a population", 0,
         1e6},
        {"breeding.joint", &breeding.joint, "Weight of joint crossover of the best pair", 0, 1e6},
        {"breeding.founding", &breeding.founding,
         "The generation in which half the new operators still have no parent; 0 for none", 0, 1e6},
        {"breeding.exploration", &breeding.exploration, "UCB1's coefficient in choosing parents", 0,
         1e6},
        {"breeding.repairs", &breeding.repairs, "How often a rejected candidate is sent back", 0,
         100},
        {"breeding.lessons", &breeding.lessons, "Recent lessons that a prompt carries", 0, 100},

        {"ablation.freeze", &ablation.freeze, "Components that keep their seeds and do not evolve"},
        {"ablation.tools", &ablation.tools, "false takes FastEnv's search tools away"},
        {"ablation.shared", &ablation.shared, "false makes env.shared reach nobody"},
        {"ablation.joint", &ablation.joint, "false leaves out joint crossover"},
        {"ablation.random_pairing", &ablation.random_pairing, "true draws partners at random"},
        {"ablation.evolution", &ablation.evolution,
         "false writes every candidate from nothing and keeps the best: the control"},

        {"limits.max_cost", &limits.max_cost,
         "Most money for the whole run, at model.prices; 0 for no limit", 0, 1e15},
        {"limits.max_tokens", &limits.max_tokens,
         "Most tokens, in and out, for the whole run; 0 for no limit", 0, 1e18},
        {"limits.max_time", &limits.max_time,
         "Most seconds of evolution in one run or resume command; 0 for no limit", 0, 1e12},
        {"limits.stagnation", &limits.stagnation,
         "Stop after this many generations without a new best pair; 0 never does", 0, 1e8},

        {"model.base_url", &model.base_url, "The service's address; empty for the provider's own"},
        {"model.connect_seconds", &model.connect_seconds, "Longest wait for a connection", 1e-3,
         1e6},
        {"model.idle_seconds", &model.idle_seconds, "Longest silence within an attempt", 1e-3, 1e6},
        {"model.total_seconds", &model.total_seconds, "Longest attempt", 1e-3, 1e6},
        {"model.retries", &model.retries, "Further attempts after a passing failure", 0, 1e6},
        {"model.backoff_seconds", &model.backoff_seconds,
         "The first wait between attempts; it doubles", 0, 1e6},
        {"model.concurrency", &model.concurrency, "Most requests of one writer in flight", 1, 1e4},
        {"model.stream", &model.stream, "Whether replies are streamed"},
        {"model.temperature", &model.temperature, "Sent only when set", 0, 100},
        {"model.max_output_tokens", &model.max_output_tokens,
         "Longest reply; 0 leaves it to the provider", 0, 1e9},
        {"model.token_limit_field", &model.token_limit_field,
         "That limit's JSON name; empty for the provider's own"},
        {"model.extra_body", &model.extra_body,
         "A table, or JSON text, that is merged into every request"},
        {"model.proxy", &model.proxy, "A proxy's address; empty obeys https_proxy"},
        {"model.ca_file", &model.ca_file, "Certificates to trust; empty for the system's"},
        {"model.prompt_dir", &model.prompt_dir, "A folder of templates that replace the built-in"},
        {"model.label", &model.label, "Who answers files: and command:, for the record"},
    };
}

}  // namespace coevo
