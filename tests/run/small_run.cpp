#include "tests/run/small_run.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/files.hpp"

namespace coevo::test {

Words operator+(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Words small_run(const std::string& folder, int generations) {
    return Words{"run", "ttp", "--out", folder, "--generations", std::to_string(generations)} +
           Words{"--set",         "population=3",       "prune=1",
                 "train_count=2", "validation_count=2", "test_count=2",
                 "min_cases=2",   "restarts=1",         "fresh_cases=1",
                 "draws=0",       "sizes=60",           "work=1e6"};
}

Words written_by(const MockModel& model) {
    return {"--llm", "openai:mock", "--base-url", model.url()};
}

std::string sound_operators(const MockRequest& request, std::size_t variant) {
    const std::string task = request.task.substr(request.task.find("## Task"));
    std::string reply = "Idea: descend with a few more neighbours\n";
    for (const auto& [signature, result] : {std::pair("Tour route_operator", "tour"),
                                            std::pair("Packing pack_operator", "packing")}) {
        if (task.substr(0, task.find("\n## ")).find(signature) == std::string::npos) continue;
        reply += fmt::format(R"(```cpp
{}(const Tour& tour, const Packing& packing, FastEnv& env) {{
    WorkingSolution s(env, tour, packing);
    if (env.rng.below({}) % 2 == 0) s.apply(s.random_bridge());
    s.descend_route({}, 3, true);
    s.descend_packing();
    return s.{}();
}}
```
)",
                             signature, 2 + variant, 4 + variant % 5, result);
    }
    return reply;
}

MockResponse steady_model(const MockRequest& request) {
    return model_reply(request,
                       sound_operators(request, std::hash<std::string>()(request.task) % 9973));
}

std::string outcome_of(const std::string& folder) {
    return read_file(folder + "/history.csv") + read_file(folder + "/best/route.cpp") +
           read_file(folder + "/best/pack.cpp");
}

std::vector<pid_t> descendants(pid_t pid) {
    std::vector<pid_t> found;
    std::error_code gone;
    for (const auto& entry : std::filesystem::directory_iterator("/proc", gone)) {
        std::string stat;
        std::getline(std::ifstream(entry.path() / "stat"), stat);
        const auto name_end = stat.rfind(") ");
        if (name_end == std::string::npos ||
            std::isdigit(entry.path().filename().c_str()[0]) == 0 ||
            std::stoi(stat.substr(name_end + 4)) != pid)
            continue;
        found.push_back(std::stoi(stat));
        for (const pid_t deeper : descendants(found.back())) found.push_back(deeper);
    }
    return found;
}

}  // namespace coevo::test
