// Files of records: a header line, then one JSON line a sample. They are only ever appended to.
#pragma once

#include "bss/arithmetic/exact/not_proved.hpp"
#include "solver/study/json.hpp"

namespace smale17::detail {

/// The *.jsonl files of a folder, by name.
std::vector<std::filesystem::path> record_files(const std::filesystem::path& folder);

/// Passes on each line. A last line that a kill has torn is ignored, and so are the zero bytes that
/// a crash leaves at the end. Any other fault, also one that a callback meets, is an InputError
/// with the file and line.
void read_records(const std::filesystem::path& file, const std::function<void(const Json&)>& header,
                  const std::function<void(const Json&)>& record);

/// Another process holds the lock on a file of records.
class FileInUse : public InputError {
 public:
  using InputError::InputError;
};

class RecordWriter : bss::detail::Pinned {
 public:
  /// Opens or creates `file`, locks it against a second writer, and cuts off a damaged end.
  explicit RecordWriter(const std::filesystem::path& file);
  ~RecordWriter();

  /// Writes a whole line or none, and throws std::system_error in that case.
  void append(const Json& line);
  /// Waits until the lines are stored, and throws std::system_error if they were not. On NFS or
  /// past a quota, this may be the first word of a failed write.
  void close();

 private:
  /// Once this has returned, the destructor closes the file, also if the other constructor throws.
  explicit RecordWriter(int descriptor) : descriptor_(descriptor) {}
  void mend_end();
  void sync();

  std::filesystem::path file_;
  int descriptor_;
  long size_ = 0;
  bss::detail::Stopwatch since_sync_;
};

/// Replaces a file's content at once, so that a failure leaves the old content.
void write_file(const std::filesystem::path& file, const std::string& content);

}  // namespace smale17::detail
