using Grpc.Core;

namespace Ratewright.WebConsole;

/// <summary>A failure as a page shows it.</summary>
public sealed record Problem(int HttpStatus, string Title, string Message)
{
    /// <summary>Whether the visitor can mend it in the form that they sent.</summary>
    internal static bool IsRefusal(Exception failure) =>
        failure
            is InputException
                or RpcException
                {
                    StatusCode: StatusCode.InvalidArgument
                        or StatusCode.FailedPrecondition
                        or StatusCode.OutOfRange
                        or StatusCode.AlreadyExists
                        or StatusCode.NotFound
                };

    /// <summary>The API's field that a refusal names; empty if it names none.</summary>
    internal static string FieldOf(Exception failure)
    {
        if (failure is InputException input)
            return input.Field;
        var details = (failure as RpcException)?.GetRpcStatus()?.GetDetail<Google.Rpc.BadRequest>();
        return details?.FieldViolations.FirstOrDefault()?.Field ?? "";
    }

    /// <summary>A refusal that opens with the form's label, in place of the API's field.</summary>
    /// <param name="labels">By field. An empty label drops the field.</param>
    internal static string InWords(Exception failure, IReadOnlyDictionary<string, string> labels)
    {
        string message = Of(failure).Message;
        if (message.Split(": ", 2) is [var field, var reason] && labels.TryGetValue(field, out string? label))
            message = label.Length > 0 ? $"{label}: {reason}" : reason;
        return Words.Capital(message);
    }

    internal static Problem Of(Exception failure)
    {
        if (failure is BadHttpRequestException or InvalidDataException)
            return new(
                (failure as BadHttpRequestException)?.StatusCode ?? 400,
                "The form cannot be read",
                failure.Message
            );
        if (failure is RpcException { Status.DebugException: not null })
            return new(
                503,
                "The server cannot be reached",
                "A service behind the console does not answer. Try again in a moment."
            );

        var (code, message, _) = Failures.Classify(failure);
        return code switch
        {
            StatusCode.InvalidArgument or StatusCode.OutOfRange => new(400, "That was refused", message),
            StatusCode.PermissionDenied => new(403, "That is not allowed", message),
            StatusCode.NotFound => new(404, "Not found", message),
            StatusCode.FailedPrecondition or StatusCode.AlreadyExists => new(409, "That cannot be done now", message),
            StatusCode.ResourceExhausted => new(429, "The server is busy", message),
            StatusCode.Unavailable or StatusCode.DeadlineExceeded => new(503, "The server is unavailable", message),
            _ => new(500, "The server failed", message),
        };
    }
}
