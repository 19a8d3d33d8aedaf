namespace Ratewright.ServiceDefaults;

/// <summary>The bus, as the rest of the system knows it. A send returns once the broker holds the message.</summary>
public interface IStepBus
{
    Task OrderAsync(string service, StepOrder order, CancellationToken cancellation);

    Task ReportAsync(StepReport report, CancellationToken cancellation);

    Task StopAsync(StudyStopped stopped, CancellationToken cancellation);
}

/// <summary>Takes the steps' reports. A report is acknowledged once this returns.</summary>
public interface IReportHandler
{
    Task HandleAsync(StepReport report, CancellationToken cancellation);
}

/// <summary>Takes a service's steps. A step is acknowledged once its task ends.</summary>
public interface IStepHandler
{
    /// <param name="shutdown">The drain period is over, or the broker is lost.</param>
    Task RunAsync(StepOrder order, CancellationToken shutdown);

    /// <summary>
    /// Takes a step whose earlier delivery was never acknowledged. The orchestrator decides whether to try again.
    /// </summary>
    Task ReportLossAsync(StepOrder order, CancellationToken shutdown);

    /// <summary>Cancels a study's running steps, and drops those still to come.</summary>
    void StopStudy(string studyId);
}
