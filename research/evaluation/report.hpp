#pragma once

#include "core/base/error.hpp"
#include "research/evaluation/evaluation.hpp"

namespace terpsi {

/// The scores, the method and what was left out, for a terminal.
std::string report_table(const Evaluation& evaluation);

/// All but the curves, as docs/research/data.md describes it.
std::string report_json(const Evaluation& evaluation);

/// A row for each clip.
std::string report_csv(const Evaluation& evaluation);

/// One page with no scripts or links: the scores, and a row for each clip with its speed against the beats.
std::string report_html(const Evaluation& evaluation);

/// Throws unless write_report() knows the extension and could write the file. Call it before long work.
void require_report(const Path& file);

/// Writes .html, .json or .csv, atomically.
void write_report(const Path& file, const Evaluation& evaluation);

}  // namespace terpsi
