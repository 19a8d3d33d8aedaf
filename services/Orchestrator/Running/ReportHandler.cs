using System.Diagnostics;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// Records what the replicas report. While a store is down it holds the report, unacknowledged, and tries again.
/// </summary>
internal sealed class ReportHandler(
    Coordinator coordinator,
    Collector collector,
    IBlobStore blobs,
    ILogger<ReportHandler> logger
) : IReportHandler
{
    /// <summary>Tries that meet an error which waiting does not mend, before the step is failed for it.</summary>
    private const int MostRefusals = 3;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);
    private static readonly string BuildTariff = $"{TariffService.Descriptor.FullName}.BuildTariff";
    private static readonly string BuildRateBook = $"{TariffService.Descriptor.FullName}.BuildRateBook";

    public async Task HandleAsync(StepReport report, CancellationToken cancellation)
    {
        string name = $"record {report.Event.ToString().ToLowerInvariant()}";
        using var span = Telemetry.Start(
            name,
            ActivityKind.Consumer,
            report.TraceParent,
            report.StudyId,
            report.Step,
            report.Attempt
        );
        List<Exception> refusals = [];
        while (true)
        {
            try
            {
                if (refusals.Count < MostRefusals)
                    await RecordAsync(report, cancellation);
                else
                    await FailStepAsync(report, refusals[^1], cancellation);
                return;
            }
            catch (Exception failure) when (Coordinator.IsTransient(failure) && !cancellation.IsCancellationRequested)
            {
                logger.LogWarning(
                    "A report on study {Study} waits for its store: {Reason} ({Cause})",
                    report.StudyId,
                    failure.Message,
                    failure.GetBaseException().Message
                );
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                logger.LogError(
                    failure,
                    "A report on step '{Step}' of study {Study} cannot be recorded",
                    report.Step,
                    report.StudyId
                );
                refusals.Add(failure);

                // Not even the failure can be stored. Giving up frees this consumer for other studies' reports, and the
                // step will count as lost.
                if (refusals.Count > MostRefusals)
                    return;
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    /// <returns>
    /// Null unless the step stored a tariff. The model behind a rate book is not stored, and has no id.
    /// </returns>
    private static Tariff.V1.Tariff? StoredTariffIn(StepReport report, byte[]? response)
    {
        bool buildsTariff = report.Method == BuildTariff || report.Method == BuildRateBook;
        if (response is null || !buildsTariff)
            return null;
        var tariff = BuiltTariff.Parser.ParseFrom(response).Tariff;
        return tariff is { Id.Length: > 0 } ? tariff : null;
    }

    private async Task RecordAsync(StepReport report, CancellationToken cancellation)
    {
        byte[]? response = await ResponseOfAsync(report, cancellation);
        if (StoredTariffIn(report, response) is { } stored)
            await collector.AdoptTariffAsync(report.StudyId, stored, cancellation);

        var run = await coordinator.ChangeAsync(report.StudyId, study => study.Record(report, response), cancellation);
        var state = run?.Study.State;
        bool isUnwanted = state is null or StudyState.Cancelled or StudyState.Failed;
        if (report.Event == StepEvent.Started && isUnwanted)
            await coordinator.StopWorkAsync(report.StudyId);
        if (report.Event != StepEvent.Started && state != StudyState.Running)
            await collector.FreeOutcomesAsync(report.StudyId, cancellation);
    }

    private Task FailStepAsync(StepReport report, Exception cause, CancellationToken cancellation)
    {
        var failure = new StepFailure
        {
            Code = Failures.Name(StatusCode.Internal),
            Message =
                $"the orchestrator could not record the step's outcome, and failed with {cause.GetType().Name}; "
                + "its log has the details",
        };
        return coordinator.ChangeOrAbandonAsync(report.StudyId, run => run.Fail(report.Step, failure), cancellation);
    }

    /// <returns>Null if there is none, or it is lost or damaged; the step then runs again.</returns>
    private async Task<byte[]?> ResponseOfAsync(StepReport report, CancellationToken cancellation)
    {
        if (report.ResponseBlob is not { } blob)
            return report.Response;
        try
        {
            return await blobs.ReadAsync(BlobKeys.Outcome(report.StudyId, blob), report.ResponseHash, cancellation);
        }
        catch (DamagedBlobException damage)
        {
            logger.LogError(
                damage,
                "The response of step '{Step}' of study {Study} is damaged",
                report.Step,
                report.StudyId
            );
            return null;
        }
    }
}
