find_package(GTest REQUIRED)
include(GoogleTest)
coevo_subfolders(*)
