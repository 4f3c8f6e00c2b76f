#include "cli/team.hpp"

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <future>
#include <mutex>
#include <thread>

#include "base/workers.hpp"
#include "cli/terminal.hpp"

#ifdef THRONG_HAS_MPI
#include <mpi.h>
#endif

namespace throng::cli {
namespace {

bool is_under_mpirun() {
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMIX_RANK") != nullptr ||
         std::getenv("PMI_RANK") != nullptr;
}

}  // namespace

void Team::lead(const std::vector<int>& jobs, int threads, const Work& work, const Collect& collect) {
  if (size_ > 1) return lead_ranks(jobs, collect);
  std::atomic<std::size_t> next = 0;
  std::mutex collecting;
  std::vector<std::future<void>> running(Workers(threads).count());
  for (auto& thread : running) {
    thread = std::async(std::launch::async, [&] {
      for (std::size_t i = next++; i < jobs.size() && !is_interrupted(); i = next++) {
        const std::string result = work(jobs[i]);
        const std::scoped_lock lock(collecting);
        collect(jobs[i], result);
      }
    });
  }
  for (auto& thread : running) thread.get();
}

#ifdef THRONG_HAS_MPI

namespace {

constexpr int no_job = -1;

/// MPI's own wait spins, and would take a core from the runs.
MPI_Status await_message() {
  MPI_Status status;
  for (int arrived = 0;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    if (arrived != 0) return status;
  }
}

void send_job(int job, int rank) { MPI_Send(&job, 1, MPI_INT, rank, 0, MPI_COMM_WORLD); }

}  // namespace

Team::Team() {
  if (!is_under_mpirun()) return;
  MPI_Init(nullptr, nullptr);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Team::~Team() {
  if (!is_under_mpirun() || jobs_out_ > 0) return;  // after a failure in mid-sweep, mpirun ends the others
  for (int rank = 1; rank < size_ && leads(); ++rank) send_job(no_job, rank);
  MPI_Finalize();
}

void Team::lead_ranks(const std::vector<int>& jobs, const Collect& collect) {
  std::vector<int> job_of(size_);
  auto next = jobs.begin();
  const auto hand_out = [&](int rank) {
    if (next == jobs.end() || is_interrupted()) return;
    send_job(job_of[rank] = *next++, rank);
    ++jobs_out_;
  };
  for (int rank = 1; rank < size_; ++rank) hand_out(rank);
  while (jobs_out_ > 0) {
    const MPI_Status status = await_message();
    int size = 0;
    MPI_Get_count(&status, MPI_CHAR, &size);
    std::string result(size, '\0');
    MPI_Recv(result.data(), size, MPI_CHAR, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    --jobs_out_;
    collect(job_of[status.MPI_SOURCE], result);
    hand_out(status.MPI_SOURCE);
  }
}

void Team::follow(const Work& work) {
  for (int job = no_job;;) {
    await_message();
    MPI_Recv(&job, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (job == no_job) return;
    const std::string result = work(job);
    MPI_Send(result.data(), static_cast<int>(result.size()), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
  }
}

#else

Team::Team() {
  if (is_under_mpirun()) throw InputError("this throng was built without MPI; run the sweep without mpirun");
}
Team::~Team() = default;
void Team::lead_ranks(const std::vector<int>&, const Collect&) {
  throw std::logic_error("there are no ranks without MPI");
}
void Team::follow(const Work&) { throw std::logic_error("there are no ranks without MPI"); }

#endif

}  // namespace throng::cli
