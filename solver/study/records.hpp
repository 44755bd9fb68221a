// Files of records: a header line, then one JSON line a sample. They are only ever appended to.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "solver/study/json.hpp"

namespace smale17::detail {

/// The *.jsonl files of a folder, by name.
std::vector<std::filesystem::path> record_files(const std::filesystem::path& folder);

/// Passes on each line. A last line that a kill has torn is ignored. Any other fault, also one that
/// a callback meets, is an InputError with the file and line.
void read_records(const std::filesystem::path& file, const std::function<void(const Json&)>& header,
                  const std::function<void(const Json&)>& record);

class RecordWriter {
 public:
  /// Opens or creates `file`, locks it against a second writer, and cuts off a torn last line.
  explicit RecordWriter(std::filesystem::path file);
  ~RecordWriter();
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;

  /// Writes a whole line or none, and throws std::system_error in that case.
  void append(const Json& line);

 private:
  std::filesystem::path file_;
  int descriptor_;
  long size_ = 0;
};

/// Replaces a file's content at once, so that a failure leaves the old content.
void write_file(const std::filesystem::path& file, const std::string& content);

}  // namespace smale17::detail
