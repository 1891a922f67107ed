# conda-forge has no Chart.js. Without it, plain_charts.js draws the same charts.
if(NOT COEVO_CONDA)
    find_file(COEVO_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_DEFAULT_PATH)
endif()
if(COEVO_CHART_JS)
    coevo_resource_file(${COEVO_CHART_JS} vendor/chart.min.js)
    coevo_resource_file(${PROJECT_SOURCE_DIR}/packaging/chart-notice.txt vendor/chart-notice.txt)
else()
    coevo_resource_file(${CMAKE_CURRENT_SOURCE_DIR}/plain_charts.js vendor/chart.min.js)
    coevo_resource_file(${PROJECT_SOURCE_DIR}/LICENSE vendor/chart-notice.txt)
endif()

coevo_resource(report/page report)

coevo_library(coevo_report SOURCES *.cpp LINKS coevo_core)
