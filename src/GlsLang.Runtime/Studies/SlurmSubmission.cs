using System.ComponentModel;
using System.Diagnostics;
using GlsLang.Runtime.Data;
using GlsLang.Runtime.Diagnostics;

namespace GlsLang.Runtime.Studies;

/// <summary>A study as a Slurm job array, and a merge that waits for it.</summary>
/// <param name="Gls">The command that starts gls.</param>
/// <param name="RunArguments">The script, and what the command line adds to it.</param>
/// <param name="MergeArguments">Where the report goes.</param>
/// <param name="Folder">For parts, checkpoints and logs.</param>
/// <param name="Shards">The size of the array.</param>
/// <param name="SbatchOptions">The user's, for both jobs.</param>
internal sealed record SlurmSubmission(
    string[] Gls,
    string[] RunArguments,
    string[] MergeArguments,
    string Folder,
    int Shards,
    string[] SbatchOptions
)
{
    /// <summary>One word to a POSIX shell, whatever it holds.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-./=:,+".Contains(letter))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>Submits what is not done yet, or only says what it would submit.</summary>
    public void Submit(PartHeader study, bool dryRun, Action<string> say)
    {
        if (Array.Find(SbatchOptions, option => option.Split('=')[0] is "--array" or "-a" or "--wrap" or "--chdir" or "-D") is { } taken)
        {
            throw Diagnostic
                .Script(null, $"gls submit sets {taken.Split('=')[0]} itself", "leave it out; --shards gives the array's size")
                .ToException();
        }
        int[] missing = Missing(study);
        if (!dryRun)
        {
            Files.CreateFolder(Folder);
        }
        string folder = Quote(Path.GetFullPath(Folder));
        string[] after = [];
        if (missing.Length > 0)
        {
            string run =
                $"{Words([.. Gls, "run", .. RunArguments])} --shard \"$SLURM_ARRAY_TASK_ID/{Shards}\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\""
                + $" --checkpoint {folder}/\"checkpoint-$SLURM_ARRAY_TASK_ID-of-{Shards}\" --out {folder}/\"$SLURM_ARRAY_TASK_ID.part\"";
            string job = Sbatch("gls-study", "shard-%a.log", [$"--array={Ranges(missing)}"], run, dryRun, say);
            say($"{(dryRun ? "would submit" : "submitted")} {Wording.Count(missing.Length, "shard")} of {Shards} as job {job}\n");
            // A case that fails makes its shard exit 1, so the merge follows any ending, and names what is missing.
            after = [$"--dependency=afterany:{job}"];
        }
        else
        {
            say($"all {Wording.Count(Shards, "shard")} are done\n");
        }
        string merge = Sbatch("gls-merge", "merge.log", after, $"{Words([.. Gls, "merge"])} {folder} {Words(MergeArguments)}", dryRun, say);
        say(
            $"{(dryRun ? "would submit" : "submitted")} the merge as job {merge}; it writes {MergeArguments[^1]}, and the logs go in {Folder}\n"
        );
    }

    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    private static string Ranges(int[] numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(pair => pair.Item - pair.Index, pair => pair.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    private int[] Missing(PartHeader study)
    {
        HashSet<int> done = [];
        foreach (string path in Directory.Exists(Folder) ? Merger.Paths([Folder]) : [])
        {
            var part = PartFile.Read(path);
            if (
                (
                    part?.Header.Conflict(study)
                    ?? (part?.Header.Shard.Count is { } count && count != Shards ? $"it is one of {count} parts" : null)
                ) is
                { } conflict
            )
            {
                throw Diagnostic
                    .Data(
                        null,
                        $"{path} belongs to another study: {conflict}",
                        "name another folder with --dir, or delete this one to start again"
                    )
                    .ToException();
            }
            done.UnionWith(part?.IsComplete() == true ? [part.Header.Shard.Index] : []);
        }
        return [.. Enumerable.Range(1, Shards).Except(done)];
    }

    // The script goes in on standard input and the options as separate words, so no shell reads either here.
    private string Sbatch(string name, string log, string[] own, string command, bool dryRun, Action<string> say)
    {
        string[] arguments =
        [
            "--parsable",
            $"--job-name={name}",
            $"--chdir={Path.GetFullPath(Folder)}",
            $"--output={log}",
            .. SbatchOptions,
            .. own,
        ];
        string script = $"#!/bin/sh\ncd {Quote(Environment.CurrentDirectory)} || exit 1\nexec {command}\n";
        if (dryRun)
        {
            say($"sbatch {Words(arguments)} <<'END_OF_JOB'\n{script}END_OF_JOB\n");
            return name == "gls-study" ? "ARRAY" : "MERGE";
        }
        try
        {
            using var sbatch = Process.Start(
                new ProcessStartInfo("sbatch", arguments)
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            var (answer, complaint) = (sbatch.StandardOutput.ReadToEndAsync(), sbatch.StandardError.ReadToEndAsync());
            try
            {
                using var input = sbatch.StandardInput;
                input.Write(script);
            }
            catch (IOException)
            {
                // It refused its options before reading the script, and says why below.
            }
            sbatch.WaitForExit();
            return sbatch.ExitCode == 0 && answer.Result.Trim().Split('\n')[^1].Split(';')[0] is [>= '0' and <= '9', ..] job
                ? job
                : throw Diagnostic
                    .Data(null, $"sbatch did not take the job: {complaint.Result.Trim().ReplaceLineEndings("; ")}")
                    .ToException();
        }
        catch (Win32Exception)
        {
            throw Diagnostic
                .Data(null, "cannot start sbatch", "run this on a Slurm login node; --dry-run shows what would be submitted")
                .ToException();
        }
    }
}
