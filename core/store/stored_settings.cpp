#include "core/store/stored_settings.hpp"

namespace coevo {

const std::vector<std::string_view>& settings_of_older_runs() {
    // A test fails for every new setting that is not listed here.
    static const std::vector<std::string_view> assignments{
        "selection.final_cases=0",
        "tuning.cases=0",
        "tuning.variants=0",
        "limits.unusable_replies=0",
        "model.api=",  // Tries chat first, which is all that release 1 spoke.
        "model.cache=true",
        "model.evidence_tokens=0",
    };
    return assignments;
}

Settings read_stored_settings(std::string_view toml) {
    Settings settings;
    for (const std::string_view assignment : settings_of_older_runs())
        assign_setting(settings, assignment);
    read_settings(settings, toml, "run.db");
    return settings;
}

}  // namespace coevo
