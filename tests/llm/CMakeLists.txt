find_package(PkgConfig REQUIRED)
# Debian ships it compiled; elsewhere it is one header.
pkg_check_modules(HTTPLIB QUIET IMPORTED_TARGET cpp-httplib)

coevo_library(coevo_mock_model SOURCES mock/*.cpp LINKS Threads::Threads)
if(HTTPLIB_FOUND)
    target_link_libraries(coevo_mock_model PRIVATE PkgConfig::HTTPLIB)
else()
    find_package(OpenSSL REQUIRED)
    target_link_libraries(coevo_mock_model PRIVATE OpenSSL::SSL)
    target_compile_definitions(coevo_mock_model PRIVATE CPPHTTPLIB_OPENSSL_SUPPORT)
endif()
target_compile_options(coevo_mock_model PRIVATE -O0)

coevo_test(llm_test QUICK EXCEPT ModelRun.* SOURCES *.cpp LINKS coevo_llm coevo_mock_model)
add_dependencies(llm_test coevo-jit)

# For sdk/run.sh.
foreach(name serve ask)
    add_executable(sdk_${name} EXCLUDE_FROM_ALL sdk/${name}.cpp)
    target_compile_options(sdk_${name} PRIVATE -O0)
    target_link_libraries(sdk_${name} PRIVATE coevo_llm coevo_mock_model)
endforeach()
