# coevo_fuzz(NAME RUNS SOURCES...) builds NAME_fuzz.cpp with its own copy of SOURCES, which gives
# libFuzzer their coverage, and tests a short seeded run from corpus/NAME.
function(coevo_fuzz name runs)
    list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
    add_library(${name}_covered OBJECT ${ARGN})
    target_compile_options(${name}_covered PUBLIC -O0 -fsanitize=fuzzer -D_GLIBCXX_ASSERTIONS)
    target_link_libraries(${name}_covered PUBLIC fmt::fmt)
    set_target_properties(${name}_covered PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    add_executable(${name}_fuzz ${name}_fuzz.cpp)
    target_link_options(${name}_fuzz PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${name}_fuzz PRIVATE ${name}_covered coevo_engine coevo_llm)
    file(GLOB seeds corpus/${name}/*)
    if(seeds)
        list(JOIN seeds "," seeds)
        set(seeds -seed_inputs=${seeds})
    endif()
    add_test(NAME Fuzz.${name} COMMAND ${name}_fuzz -seed=1 -runs=${runs} -max_len=2048
        -malloc_limit_mb=256 ${seeds})
endfunction()

coevo_fuzz(channel 20000 engine/faults.cpp engine/record.cpp)
coevo_fuzz(reply 1500 base/code_shape.cpp base/cpp_tokens.cpp llm/edit_syntax.cpp llm/edits.cpp
    llm/markdown.cpp llm/outline.cpp llm/reasoning.cpp llm/reply.cpp)
coevo_fuzz(stream 5000 llm/http/dialect.cpp llm/http/response.cpp)
set(text env/text/lines.cpp env/text/number_lists.cpp env/text/tour_line.cpp)
coevo_fuzz(tpp_reader 10000 ${text} env/tpp/reader.cpp env/tpp/solution_file.cpp)
coevo_fuzz(ttp_reader 10000 ${text} env/ttp/reader.cpp env/ttp/solution_file.cpp)

find_package(simdjson REQUIRED)
target_link_libraries(stream_covered PUBLIC simdjson::simdjson)
