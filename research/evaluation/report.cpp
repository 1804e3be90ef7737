#include "research/evaluation/report.hpp"

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/json.hpp"
#include "core/base/table.hpp"
#include "core/base/text.hpp"
#include "research/evaluation/catalogue.hpp"

namespace terpsi {
namespace {

using OrderedJson = nlohmann::ordered_json;

constexpr int kReportVersion = 1;

OrderedJson clips_as_json(const Evaluation& result) {
  const auto columns = evaluation::clip_columns(result);
  OrderedJson clips = OrderedJson::array();
  for (const ScoredClip& clip : result.clips) {
    OrderedJson& row = clips.emplace_back(OrderedJson{{"name", clip.name}, {"note", clip.note}});
    for (const auto& column : columns)
      row[column.key] =
          clip.values.contains(column.key) ? OrderedJson(clip.values.at(column.key)) : OrderedJson();
  }
  return clips;
}

using ReportWriter = std::string (*)(const Evaluation&);

ReportWriter writer_for(const Path& file) {
  const std::string extension = extension_of(file);
  if (extension == ".html") return report_html;
  if (extension == ".json") return report_json;
  if (extension == ".csv") return report_csv;
  throw FileError(file, "the extension picks the format, and must be one of .html .json .csv");
}

}  // namespace

std::string report_table(const Evaluation& evaluation) {
  std::string text = printable(evaluation.subject) + '\n';
  if (!evaluation.protocol.empty()) text += fmt::format("protocol: {}\n", evaluation.protocol);
  const auto add_row = [&](const auto&... cells) {
    text += fmt::format("  {:<18}{:>10}  {:<22}{:>10}{:>7}  {:<9}{}\n", cells...);
  };
  text += '\n';
  add_row("", "score", "95 % interval", evaluation.reference_scores.empty() ? "" : "reference", "clips",
          "better", "meaning");
  std::string_view group;
  for (const auto& [entry, value, interval, reference, count] : evaluation::score_cells(evaluation)) {
    if (std::exchange(group, entry->group) != entry->group) text += fmt::format("{}\n", group);
    add_row(entry->key, value, interval, reference, count, entry->better, entry->meaning);
  }
  text += "\nMethod\n";
  for (const std::string& sentence : evaluation.method) text += fmt::format("  {}\n", printable(sentence));
  if (!evaluation.left_out.empty()) text += "\nLeft out\n";
  for (const auto& [file, reason] : evaluation.left_out)
    text += fmt::format("  {}: {}\n", printable(file), printable(reason));
  return text;
}

std::string report_json(const Evaluation& evaluation) {
  OrderedJson json = {{"version", kReportVersion}, {"subject", evaluation.subject}};
  if (!evaluation.protocol.empty()) json["protocol"] = evaluation.protocol;
  OrderedJson intervals = OrderedJson::object();
  OrderedJson counts = intervals;
  OrderedJson reference = intervals;
  for (const auto& entry : evaluation::catalogue()) {
    // Scripts can count on the papers' keys being there.
    if (entry.group == evaluation::kDanceGroup && !evaluation.protocol.empty()) json[entry.key] = nullptr;
    if (evaluation.reference_scores.contains(entry.key))
      reference[entry.key] = evaluation.reference_scores.at(entry.key).estimate.value;
    if (!evaluation.scores.contains(entry.key)) continue;
    const auto& [estimate, count] = evaluation.scores.at(entry.key);
    json[entry.key] = estimate.value;
    counts[entry.key] = count;
    if (estimate.interval) intervals[entry.key] = *estimate.interval;
  }
  json["intervals"] = intervals;
  json["counts"] = counts;
  json["reference"] = reference;
  json["method"] = evaluation.method;
  json["warnings"] = evaluation.warnings;
  json["left_out"] = OrderedJson::array();
  for (const auto& [file, reason] : evaluation.left_out)
    json["left_out"].push_back({{"file", file}, {"reason", reason}});
  json["clips"] = clips_as_json(evaluation);
  return json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n';
}

std::string report_csv(const Evaluation& evaluation) {
  const auto columns = evaluation::clip_columns(evaluation);
  std::string text = "name";
  for (const auto& column : columns) text += ',' + column.key;
  text += ",note\n";
  for (const ScoredClip& clip : evaluation.clips) {
    text += csv_cell(clip.name);
    for (const auto& column : columns)
      text += clip.values.contains(column.key) ? fmt::format(",{:.7g}", clip.values.at(column.key)) : ",";
    text += fmt::format(",{}\n", csv_cell(clip.note));
  }
  for (const auto& [file, reason] : evaluation.left_out)
    text += fmt::format("{}{},{}\n", csv_cell(file), std::string(columns.size(), ','),
                        csv_cell("left out: " + reason));
  return text;
}

void require_report(const Path& file) {
  writer_for(file);
  require_writable(file);
}

void write_report(const Path& file, const Evaluation& evaluation) {
  write_file(file, writer_for(file)(evaluation));
}

}  // namespace terpsi
