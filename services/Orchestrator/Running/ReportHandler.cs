using System.Data.Common;
using System.Diagnostics;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>Records what the replicas report. While a store is down it holds the report, unacknowledged, and tries again.</summary>
internal sealed class ReportHandler(
    Coordinator coordinator,
    Collector collector,
    IBlobStore blobs,
    ILogger<ReportHandler> logger
) : IReportHandler
{
    public async Task HandleAsync(StepReport report, CancellationToken cancellation)
    {
        using var span = Telemetry.Start(
            $"record {report.Event.ToString().ToLowerInvariant()}",
            ActivityKind.Consumer,
            report.TraceParent,
            report.StudyId,
            report.Step,
            report.Attempt
        );
        while (true)
        {
            try
            {
                await RecordAsync(report, cancellation);
                return;
            }
            catch (Exception failure) when (failure is DbException or IOException or TimeoutException)
            {
                logger.LogWarning(
                    "A report on study {Study} waits for its store: {Reason}",
                    report.StudyId,
                    failure.Message
                );
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }

    private async Task RecordAsync(StepReport report, CancellationToken cancellation)
    {
        byte[]? response = report.ResponseBlob is { } blob
            ? await FetchAsync(BlobKeys.Outcome(report.StudyId, blob), cancellation)
            : report.Response;
        if (response is not null && report.Method == $"{TariffService.Descriptor.FullName}.BuildTariff")
            await collector.AdoptTariffAsync(
                report.StudyId,
                BuiltTariff.Parser.ParseFrom(response).Tariff.Id,
                cancellation
            );

        var run = await coordinator.ChangeAsync(
            report.StudyId,
            study =>
            {
                if (report.Event == StepEvent.Started)
                    study.Start(report.Step, report.Attempt);
                else if (report.Event == StepEvent.Failed)
                    study.Fail(report.Step, report.Code, report.Message, report.Field);
                else if (response is not null)
                    study.Succeed(report.Step, response);
                else
                    study.Interrupt(
                        report.Step,
                        report.Attempt,
                        report.Message.Length > 0 ? report.Message : "its response was lost",
                        pause: report.Code.Length > 0
                    );
            },
            cancellation
        );

        if (run?.Study.State is null or StudyState.Cancelled or StudyState.Failed && report.Event == StepEvent.Started)
            await coordinator.StopWorkAsync(report.StudyId);
        if (run?.Study.State != StudyState.Running && report.Event != StepEvent.Started)
            await blobs.DeleteFolderAsync(BlobKeys.OutcomeFolder(report.StudyId), cancellation);
    }

    private async Task<byte[]?> FetchAsync(string key, CancellationToken cancellation)
    {
        await using var stream = await blobs.OpenAsync(key, cancellation);
        if (stream is null)
            return null;
        var bytes = new byte[stream.Length];
        await stream.ReadExactlyAsync(bytes, cancellation);
        return bytes;
    }
}
