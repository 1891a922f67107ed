#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model_settings.hpp"

namespace coevo {

/// Everything that a run depends on. describe_settings() says what each means.
struct Settings {
    std::uint64_t seed = 1;
    int generations = 16;
    std::vector<std::string> llm{"composer"};
    std::string pair;

    struct Instances {
        std::vector<std::string> train;  ///< Files; without any, instances are generated.
        std::vector<std::string> validation;
        std::vector<std::string> test;
        int train_count = 32;
        int validation_count = 24;
        int test_count = 32;
        std::vector<int> sizes;
        std::string kind;
    } instances;

    struct Trajectory {
        int restarts = 1;
        int min_cases = 16;
        std::int64_t work = 0;
        std::int64_t work_per_size = 0;
        int iterations = 0;
        int slices = 20;
        std::int64_t test_work = 0;
        int test_iterations = 0;
    } trajectory;

    struct Selection {
        std::string scheme = "pooled";
        int draws = 2;
        int race_first = 6;
        double race_margin = 1;
        int fresh_cases = 4;
        int final_cases = 0;
        double epsilon = 1e-8;
        double own_suggestion_weight = 1;
        double partner_suggestion_weight = 1;
        double team_suggestion_weight = 1;
    } selection;

    struct Tuning {
        int cases = 0;
        int variants = 12;
    } tuning;

    struct Breeding {
        int population = 5;
        int prune = 0;
        double mutation = 0.5;
        double crossover = 0.3;
        double joint = 0.2;
        int founding = 4;
        double exploration = 1.4142135623730951;
        int repairs = 3;
        int lessons = 6;
    } breeding;

    struct Ablation {
        std::vector<std::string> freeze;
        bool tools = true;
        bool shared = true;
        bool joint = true;
        bool random_pairing = false;
        bool evolution = true;
    } ablation;

    struct Limits {
        double max_cost = 0;
        std::int64_t max_tokens = 0;
        double max_time = 0;
        int stagnation = 0;
        int unusable_replies = 20;
    } limits;

    ModelSettings model;

    bool pooled() const { return selection.scheme == "pooled"; }
};

// The functions that change settings throw InputError for an unknown name, with the nearest known
// one, and for a value of the wrong type or out of range.

/// Overrides what the bytes of a TOML file name. Errors begin "file:line:". Relative paths of
/// files are taken from the folder of `file`.
void read_settings(Settings& settings, std::string_view bytes, const std::string& file);

/// Applies "key=value". The key is "section.name", or just the name where that is unique.
void assign_setting(Settings& settings, std::string_view assignment);

/// "default" or "paper".
void apply_preset(Settings& settings, std::string_view name);

/// Throws InputError for values that contradict each other.
void check_settings(const Settings& settings);

/// Commented TOML that read_settings() turns back into equal settings.
std::string write_settings(const Settings& settings);

struct SettingDescription {
    std::string key;    ///< "breeding.population"
    std::string value;  ///< As TOML.
    std::string help;
    bool resumable = false;  ///< Whether a stored run may continue with another value.
};

std::vector<SettingDescription> describe_settings(const Settings& settings);

}  // namespace coevo
