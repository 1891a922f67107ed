add_executable(coevo-prebuild main.cpp)
target_link_libraries(coevo-prebuild PRIVATE coevo_jit coevo_env coevo_llm)

file(GLOB_RECURSE inputs CONFIGURE_DEPENDS
    ${PROJECT_SOURCE_DIR}/env/include/*.hpp ${PROJECT_SOURCE_DIR}/jit/include/*.hpp
    ${PROJECT_SOURCE_DIR}/data/*.cpp ${PROJECT_SOURCE_DIR}/data/*.grammar)
add_custom_command(OUTPUT prebuilt.stamp VERBATIM
    DEPENDS coevo-prebuild ${inputs} ${COEVO_SHARE}/toolchain.txt
        ${PROJECT_SOURCE_DIR}/base/portable_math.hpp ${PROJECT_SOURCE_DIR}/base/splitmix.hpp
    COMMAND coevo-prebuild
    COMMAND ${CMAKE_COMMAND} -E touch prebuilt.stamp
    COMMENT "Compiling the built-in problems' headers, pairs and grammars")
add_custom_target(prebuilt DEPENDS prebuilt.stamp)
set_property(GLOBAL APPEND PROPERTY COEVO_PROGRAM_NEEDS prebuilt)
install(DIRECTORY ${COEVO_SHARE}/prebuilt DESTINATION share/coevo-jit)
