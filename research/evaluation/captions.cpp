#include "research/metrics/captions.hpp"

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/json.hpp"
#include "core/base/limits.hpp"
#include "core/base/table.hpp"
#include "core/base/text.hpp"
#include "research/evaluation/folders.hpp"
#include "research/evaluation/job.hpp"

namespace terpsi::evaluation {
namespace {

/// By the name of what they describe.
using CaptionSet = std::map<std::string, std::vector<std::string>>;

void add_caption(std::string name, std::string_view text, CaptionSet& set) {
  if (count_characters(text) > limits::kPromptCharacters)
    throw Error("the caption of {} is longer than {} characters", excerpt(name), limits::kPromptCharacters);
  name = composed(name);
  std::ranges::replace(name, '\\', '/');
  // Spreadsheets and data frames turn the id 7 into 7.0.
  if (name.ends_with(".0") && name.find_first_not_of("0123456789") == name.size() - 2)
    name.resize(name.size() - 2);
  set[(Path(name).parent_path() / bare_name(name)).generic_string()].emplace_back(text);
}

/// COCO's results or annotations, or an object from names to captions.
void add_json_captions(const Json& json, CaptionSet& set) {
  const Json& entries = json.contains("annotations") ? json.at("annotations") : json;
  for (const auto& [key, entry] : entries.items()) {
    if (!entries.is_array()) {
      for (const Json& text : entry.is_array() ? entry : Json::array({entry}))
        add_caption(key, text.get<std::string>(), set);
      continue;
    }
    const Json& id = entry.at(entry.contains("image_id") ? "image_id" : "id");
    add_caption(id.is_string() ? id.get<std::string>() : id.dump(), entry.at("caption").get<std::string>(),
                set);
  }
}

/// A caption a line. In HumanML3D's files, more fields follow it after # signs.
void add_caption_lines(const Path& file, CaptionSet& set) {
  const std::string text = std::filesystem::is_empty(file) ? "" : read_text(file);
  if (trim(text).empty()) add_caption(file.filename().string(), "", set);
  for (const auto line : split(text, "\n")) {
    if (!trim(line).empty())
      add_caption(file.filename().string(),
                  std::ranges::count(line, '#') >= 3 ? line.substr(0, line.find('#')) : line, set);
  }
}

CaptionSet read_caption_set(const Path& path) {
  CaptionSet set;
  for (const Path& file : files_of(path, is_text_file)) {
    about_json_file(file, [&] {
      if (std::error_code error; !std::filesystem::is_empty(file, error)) require_known_encoding(file);
      if (extension_of(file) == ".json") return add_json_captions(parse_json(read_text(file)), set);
      if (extension_of(file) == ".txt" && file != path) return add_caption_lines(file, set);
      for (const TableRow& row : read_table(file, {{"file", "filename path clip id name imageid", true},
                                                   {"caption", "text description", true}}))
        add_caption(row.cells.at("file"), row.cells.at("caption"), set);
    });
  }
  if (set.empty()) throw FileError(path, "holds no captions");
  return set;
}

void add_bleu(const std::vector<metrics::CaptionCase>& cases, Job& job) {
  std::vector<metrics::BleuCounts> counts(cases.size());
  std::ranges::transform(cases, counts.begin(), metrics::bleu_counts);
  for (int order = 0; order < 4; ++order) {
    const auto pooled = [&](const metrics::Resample& chosen) {
      metrics::BleuCounts total;
      for (const Index index : chosen) total += counts[index];
      return total.scores()[order];
    };
    job.result.scores[fmt::format("bleu_{}", order + 1)] = {
        metrics::bootstrap(std::ssize(cases), pooled, 1000, 0, job.random()), std::ssize(cases)};
  }
}

}  // namespace

void score_captions(Job& job) {
  const EvaluationRequest& request = job.request;
  const CaptionSet candidates = read_caption_set(request.subject);
  const CaptionSet references = read_caption_set(request.reference);
  std::vector<metrics::CaptionCase> cases;
  auto& clips = job.result.clips;
  for (const auto& [name, texts] : candidates) {
    if (texts.size() > 1 || !references.contains(name)) {
      job.leave_out(name, texts.size() > 1 ? "it has several captions, and only the reference may"
                                           : "the reference has no caption of it");
      continue;
    }
    metrics::CaptionCase& item =
        cases.emplace_back(metrics::CaptionCase{metrics::caption_tokens(texts.front())});
    std::ranges::transform(references.at(name), std::back_inserter(item.references), metrics::caption_tokens);
    clips.push_back({name, texts.front(), {{"rouge_l", metrics::rouge_l(item)}}});
  }
  if (cases.empty()) throw FileError(request.subject, "none of its captions can be used");
  std::vector<std::string> unanswered;
  for (const auto& [name, texts] : references) {
    if (!candidates.contains(name)) unanswered.push_back(name);
  }
  if (!unanswered.empty())
    job.warn("these have a reference but no caption, and do not count: " + some_of(unanswered));
  if (cases.size() == 1)
    job.warn("cider weighs words by how they differ between clips, so with one clip it is 0");

  const auto ciders = metrics::cider(cases);
  for (std::size_t index = 0; index < clips.size(); ++index) clips[index].values["cider"] = ciders[index];
  job.average(clips, job.result.scores);
  add_bleu(cases, job);
  job.result.subject = fmt::format("{} of {}, against {}", counted(clips.size(), "caption"),
                                   request.subject.string(), request.reference.string());
  job.result.method.emplace_back(
      "Captions: as the COCO caption evaluation scores them, on lower-case Penn Treebank tokens.");
}

}  // namespace terpsi::evaluation
