find_file(COEVO_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_DEFAULT_PATH REQUIRED)
coevo_resource_file(${COEVO_CHART_JS} vendor/chart.min.js)
coevo_resource_file(${PROJECT_SOURCE_DIR}/packaging/chart-notice.txt vendor/chart-notice.txt)

coevo_resource(report/page report)

coevo_library(coevo_report SOURCES *.cpp LINKS coevo_core)
