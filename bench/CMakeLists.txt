find_package(benchmark REQUIRED)
coevo_subfolders(*)
