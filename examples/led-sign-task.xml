<?xml version="1.0"?>
<!-- Starts the agent at boot on Windows. See docs/windows.md. -->
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>LED Sign MQTT agent</Description>
  </RegistrationInfo>
  <Triggers>
    <BootTrigger />
    <!-- Starts an agent that has ended. While one runs, IgnoreNew makes this do nothing. -->
    <TimeTrigger>
      <Repetition>
        <Interval>PT1M</Interval>
      </Repetition>
      <StartBoundary>2020-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Agent">
      <!-- LOCAL SERVICE, which has no password and few rights. -->
      <UserId>S-1-5-19</UserId>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <!-- By default a task has a low priority, and is ended after three days or on a UPS's battery. -->
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>4</Priority>
  </Settings>
  <Actions Context="Agent">
    <Exec>
      <Command>C:\led-sign\venv\Scripts\led-sign.exe</Command>
      <Arguments>agent --config C:\led-sign\config.yaml --log-file C:\led-sign\data\agent.log</Arguments>
    </Exec>
  </Actions>
</Task>
