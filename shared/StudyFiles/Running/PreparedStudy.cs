using Grpc.Core;
using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A study as a server takes it: with its small files, such as a credibility table, read into it.</summary>
public sealed class PreparedStudy
{
    private PreparedStudy(StudyFile file)
    {
        File = file;
        Spec = file.Spec.Clone();
    }

    public StudyFile File { get; }

    public StudySpec Spec { get; }

    /// <summary>
    /// The columns that the study needs of its portfolio. A caller may ask for more before it submits the study.
    /// </summary>
    public UploadHeader Header => field ??= UploadColumns.HeaderOf(Spec);

    /// <summary>Of the files that were read into it.</summary>
    internal List<FileDigest> Digests { get; } = [];

    /// <summary>The doubts that the study file holds, and that reading them raised.</summary>
    internal List<StepWarning> Warnings { get; } = [];

    /// <exception cref="InputException">A file's content is not what the study says.</exception>
    public static async Task<PreparedStudy> OfAsync(StudyFile file, Limits limits, CancellationToken cancellation)
    {
        var study = new PreparedStudy(file);
        study.Warnings.AddRange(file.Doubts.Select(doubt => UnderStep("study file", doubt)));
        foreach (var (attachment, source) in file.Attachments)
        {
            // The readers go over a file several times, so they get a copy of the bytes that were hashed.
            await using var copy = Spool.Create();
            Task KeepAsync(ReadOnlyMemory<byte> chunk) => copy.WriteAsync(chunk, cancellation).AsTask();
            study.Digests.Add(await DigestingReader.ReadAsync(source, source.ShortName, KeepAsync, cancellation));
            copy.Position = 0;

            var calculation = new Calculation(limits, null, cancellation);
            attachment.ReadInto(study.Spec, copy, source.ShortName, calculation);
            study.Warnings.AddRange(calculation.Warnings.Select(warning => UnderStep(attachment.Step, warning)));
        }

        return study;
    }

    /// <summary>Adds advice to a server's refusal, if the policies lack a column that only demand needs.</summary>
    internal async Task<string> ExplainingDemandAsync(Task<string> upload)
    {
        try
        {
            return await upload;
        }
        catch (RpcException refusal) when (LacksFactorOfDemand(refusal.Status.Detail))
        {
            throw new InputException(
                "demand.factors",
                $"{refusal.Status.Detail}. The policies need this factor to estimate their lapse rates. "
                    + "Add the column, move it to demand.controls, or set demand.review to false"
            );
        }
    }

    internal static StepWarning UnderStep(string step, Warning warning) =>
        new()
        {
            Step = step,
            Warning = new Common.V1.Warning
            {
                Code = warning.Code,
                Message = warning.Message,
                Count = warning.Count,
                Examples = { warning.Examples },
            },
        };

    private bool LacksFactorOfDemand(string refusal)
    {
        var columns = Spec.Demand?.Factors.Select(factor => factor.Column) ?? [];
        var ofDemandOnly = columns.Where(column => Spec.RatingFactor(column) is null);
        return ofDemandOnly.Any(column => refusal.Contains($"no column '{column}'", StringComparison.Ordinal));
    }
}
